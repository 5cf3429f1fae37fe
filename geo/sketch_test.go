package geo

import "testing"

func TestMarksLieWithinTheirBlur(t *testing.T) {
	inScenes(t, func(t *testing.T, s scene) {
		x := indexOf(append(s.shapes(), s.line(200)))
		for i := range x.leaves {
			f := &x.leaves[i]
			rough, blur := x.sketch(i, new(corners))
			for k, corner := range new(corners).of(&x.paths[f.path], f.run()) {
				wantClose(t, "distance from a mark to its corner", rough[k].Sub(corner).Norm(), 0, blur)
			}
		}
	})
}
