package pipeline_test

import (
	"slices"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// On this lane the winner lies as far from the house as the limit on haul allows.
func TestTheComparisonOnAPhoneAndByKeyboard(t *testing.T) {
	_, o := laneJob(t, `centers: 1
tradeoff: off
haul: {max_mean: 4000}
scenarios:
  "</td><b id=made>": {haul: {max_mean: 8000}}
  same: {haul: {max_mean: 4100}}`, lane(0, 0.1, 0))
	solved(t, o)
	b := openReport(t, o.Out, true)
	b.do(chromedp.EmulateViewport(360, 1000))
	b.click(`a[href="#region-1-scenarios"]`)
	b.await("(one('.trials').scrollIntoView(), one('.trials').checkVisibility({contentVisibilityAuto: true}))")
	want := []string{"Base", "</td><b id=made>", "same"}
	if got := ask[[]string](b, "all('.trials tbody th > bdi').map(e => e.textContent)"); !slices.Equal(got, want) {
		t.Errorf("the rows are %q, want %q", got, want)
	}
	if !ask[bool](b, "all('.trials :is(th, td)').every(e => e.getBoundingClientRect().right <= 360 && e.scrollWidth <= e.clientWidth + 1)") {
		t.Error("the table does not fit a phone")
	}
	b.do(chromedp.Focus(`.trials [data-rank="A"] button`), chromedp.KeyEvent(kb.Enter))
	got := ask[[]string](b, "all('.pin.selected, .map.moved, [aria-pressed=true]').map(e => e.tagName + ' ' + e.closest('section').id)")
	if want := []string{"svg region-1-scenarios", "svg region-1-scenarios", "BUTTON region-1-scenarios"}; !slices.Equal(got, want) {
		t.Errorf("Enter selects %q, want the comparison's own map, pin and button", got)
	}
	b.near("the pin of the selected winner", b.box(".comparison .pin.selected .foot").X, b.box(".comparison .map").X+b.box(".comparison .map").Width/2, 2)
}
