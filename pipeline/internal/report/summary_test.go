package report

import "testing"

func TestNamesStayTextInTheSummary(t *testing.T) {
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

func TestFlagsCanBePasted(t *testing.T) {
	for _, c := range [][2]string{
		{"try a_b with --set max_main_road=off --set 'sites.a b.setback=9'", "try a\\_b with `--set max_main_road=off --set 'sites.a b.setback=9'`"},
		{"use --set a_b=1 or else", `use --set a\_b=1 or else`},
		{"use --set a=`<b>", "use --set a=\\`&lt;b&gt;"},
	} {
		if got := message(c[0], 100); got != c[1] {
			t.Errorf("%q: got %s, want %s", c[0], got, c[1])
		}
	}
}
