package result

import (
	"cmp"
	"reflect"
	"slices"

	"outskirts/pipeline/internal/job"
)

// A PresetUse is a preset, with the regions that were solved under it. Regions is nil if all were.
type PresetUse struct {
	*job.Preset
	Regions []string
	// NotChecked is Answer.NotChecked for these regions, which takes their rules into account.
	NotChecked []string
}

// Presets lists each preset of the run once. There are several only if some results are from an earlier run.
func (run *Run) Presets() (uses []PresetUse) {
	answers := 0
	for _, r := range run.Regions {
		if r.Answer == nil {
			continue
		}
		if answers++; r.Settings.Preset == nil {
			continue
		}
		use := PresetUse{Preset: r.Settings.Preset, NotChecked: r.NotChecked()}
		i := slices.IndexFunc(uses, func(u PresetUse) bool {
			return reflect.DeepEqual(u.Preset, use.Preset) && slices.Equal(u.NotChecked, use.NotChecked)
		})
		if i < 0 {
			i, uses = len(uses), append(uses, use)
		}
		uses[i].Regions = append(uses[i].Regions, r.Name)
	}
	if len(uses) == 1 && len(uses[0].Regions) == answers {
		uses[0].Regions = nil
	}
	return uses
}

// Heading names the preset.
func (u PresetUse) Heading() string {
	switch {
	case u.Name == "":
		return cmp.Or(u.Title, "About this job")
	case u.Title == "":
		return "Preset " + u.Name
	}
	return u.Title + " (preset " + u.Name + ")"
}
