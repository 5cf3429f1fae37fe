package summary

import "testing"

func TestNamesStayText(t *testing.T) {
	for _, c := range [][2]string{
		{" <b>A & B</b>\n", "&lt;b&gt;A &amp; B&lt;/b&gt;"},
		{"\\`*_[]|~$#", "\\\\\\`\\*\\_\\[\\]\\|\\~\\$\\#"},
		{"@team: http://a.example, WwW.example", `@<!---->team: http\://a.example, WwW\.example`},
	} {
		if got := text(c[0]); got != c[1] {
			t.Errorf("%q: got %s, want %s", c[0], got, c[1])
		}
	}
	if got := textUpTo("ő*őő", 2); got != `ő\*…` {
		t.Errorf("a long text became %s", got)
	}
}
