package page

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// tab is the page in a headless browser.
type tab struct {
	*testing.T
	ctx context.Context
}

func browser(t *testing.T) context.Context {
	var path string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if found, err := exec.LookPath(name); err == nil && path == "" {
			path = found
		}
	}
	if path == "" && os.Getenv("SPNSIM_REQUIRE_BROWSER") == "1" {
		t.Fatal("SPNSIM_REQUIRE_BROWSER is set, and there is no chromium on PATH")
	} else if path == "" {
		t.Skip("the page is not tested in a browser: there is no chromium on PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1280, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.WSURLReadTimeout(deadline))
	ctx, stop := context.WithTimeout(context.Background(), 3*deadline)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	return ctx
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	must(b, chromedp.Do(b.ctx, actions...))
}

// helpers are for the tests' expressions: an element, its text, and the picture in a chart.
const helpers = `const $ = (s) => document.querySelector(s), text = (s) => $(s)?.textContent ?? "",
	drawn = (s) => [...document.querySelectorAll(s + " path:is(.line, .mark, .stem)")].map((p) => p.getAttribute("d")).join();`

func (b tab) value(expression string) string {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](fmt.Sprintf("(() => { %s return String(%s); })()", helpers, expression)))
	must(b, err)
	return value
}

func (b tab) await(condition string) {
	b.Helper()
	eventually(b, condition, func() bool { return b.value("Boolean("+condition+")") == "true" })
}

func (b tab) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

func (b tab) enter(selector, value string) {
	b.Helper()
	b.value(fmt.Sprintf(`($(%q).value = %q, ["input", "change"].forEach((type) => $(%[1]q).dispatchEvent(new Event(type))))`, selector, value))
}

func (b tab) load(s *site) {
	b.Helper()
	b.do(chromedp.Navigate(s.URL()))
	b.await(`$("#drawing .place")`)
}

func TestBrowser(t *testing.T) {
	ctx := browser(t)
	console, complaints := chromedp.Console(ctx), make(chan string, 100)
	go func() {
		for message, err := range console {
			// Some tests cut the socket, and one turns the page away.
			expected := err != nil || strings.Contains(message.Text, "WebSocket") || strings.Contains(message.Text, "status of 503")
			if !expected && (message.IsException() || message.Type == "error") && len(complaints) < cap(complaints) {
				complaints <- message.Text
			}
		}
	}()
	for _, c := range []struct {
		name string
		test func(tab, *site)
	}{
		{"edit", testEdit}, {"token game", testTokenGame}, {"run", testRun}, {"reconnect", testReconnect}, {"open", testOpen},
		{"haste", testHaste}, {"turned away", testTurnedAway},
	} {
		t.Run(c.name, func(t *testing.T) {
			form := cycle("1e9")
			form.Beside = "padoc:mean"
			b, s := tab{t, ctx}, serve(t, Config{Form: form, Token: "secret"})
			b.load(s)
			c.test(b, s)
			foreign := b.value(`performance.getEntriesByType("resource").filter((r) => !r.name.startsWith(location.origin)).map((r) => r.name)`)
			if foreign != "" {
				t.Errorf("the page fetched %s", foreign)
			}
			for len(complaints) > 0 {
				t.Error(<-complaints)
			}
		})
	}
}

func testEdit(b tab, _ *site) {
	b.await(`$("#text").value.includes("name: cycle") && $("#params input[name=tokens]").placeholder === "4"`)
	b.enter("#params input[name=tokens]", "14")
	b.await(`text(".place .tokens") === "7"`)
	b.enter("#params input[name=tokens]", "")

	b.enter("#text", "places: {P: 1}\ntransitions:\n  T: {in: Q, rate: 1}\n")
	b.await(`text("#remarks .error").startsWith("Line 3, column 11") && !$("#marked").hidden && $("#drawing.stale")`)
	b.click("#start")
	b.await(`text("#refusal").startsWith("Cannot start")`)

	// The error's button leads to the spot, where typing mends it.
	b.click("#remarks button")
	b.do(chromedp.KeyEvent(kb.Delete + "P"))
	b.await(`!$("#remarks .error") && $("#marked").hidden && text("#drawing .name") === "P" && !$("#drawing.stale")`)
}

func testTokenGame(b tab, _ *site) {
	marking := func(want string) {
		b.Helper()
		b.await(fmt.Sprintf(`[...document.querySelectorAll(".place")].map((p) => p.dataset.tokens).join() === %q`, want))
	}
	const first = `.transition[data-transition="0"]`
	marking("2,2")
	b.click(first + " .shape")
	marking("1,3")
	b.value(fmt.Sprintf("$(%q).focus()", first))
	b.do(chromedp.KeyEvent(kb.Enter))
	marking("0,4")
	b.await(fmt.Sprintf(`!$(%q).classList.contains("enabled") && $(".transition.enabled")`, first))
	b.click("#undo")
	marking("1,3")
	b.click("#reset")
	marking("2,2")
}

func testRun(b tab, _ *site) {
	const second = ".run + .run "
	b.click("#start")
	for _, chart := range []string{".history", ".close-up", ".arrivals", ".blocking", ".correlations"} {
		picture := fmt.Sprintf("drawn(%q)", second+chart)
		b.await(picture)
		b.await(fmt.Sprintf("%s !== %q", picture, b.value(picture)))
	}
	b.await(`drawn(".shares") && $(".close-up .mark") && text("#tokens").startsWith("The run's tokens")`)

	b.click("#pause")
	b.await(`text("#status") === "Paused" && text(".state") === "paused"`)
	const closeUp = `drawn(".close-up")`
	var still string
	eventually(b, "the chart stood still", func() bool {
		still = b.value(closeUp)
		time.Sleep(3 * frameEvery)
		return b.value(closeUp) == still
	})
	b.click("#step")
	b.await(fmt.Sprintf(`%s !== %q && text("#status") === "Paused"`, closeUp, still))

	b.enter(".channel", "LP 1 → LP 0")
	b.await(fmt.Sprintf(`$(%q).value === "LP 1 → LP 0"`, second+".channel"))
	b.enter("#pace", "99")
	b.click("#pause")
	b.await(`text("#pace-text") === "full speed" && drawn(".trend") && text(".measures table").includes("round_trip")`)
	b.click("#stop")
	b.await(`text(".state") === "stopped" && text("#status") === "Ready" && $("a[data-file]").ariaDisabled === "false"`)

	b.enter("#until", "200")
	b.do(chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(chromedp.ModifierCtrl)))
	want := digest(unwatched(b, cycle("200")))
	b.await(fmt.Sprintf(`text(".measures").includes(%q) && text(%q).includes(%[1]q)`, want, second+".measures"))
	if got := b.value(`text(".command")`); got != "spnsim run cycle --until 200 --seed 1 --protocol timewarp --platform cm5" {
		b.Errorf("the command is %q", got)
	}
}

func testReconnect(b tab, s *site) {
	b.enter("#seed", "5")
	b.click("#step")
	b.await(`text("#status") === "Paused"`)
	b.value(`new MutationObserver(() => (window.lost ||= text("#status").startsWith("No connection"))).observe($("#status"), {childList: true})`)
	s.cut()
	b.await(`window.lost && text("#status") === "Paused"`)

	b.do(chromedp.Reload())
	b.await(`text("#status") === "Paused" && $("#seed").value === "5" && text(".command").includes("--seed 5")`)
	b.click("#stop")
	b.await(`text(".state") === "stopped"`)
}

func testOpen(b tab, _ *site) {
	b.enter("#nets", "kanban")
	b.await(`text("#description").includes("Kanban") && $("#params input[name=n]")`)

	const tag = "<img src=x onerror=document.title=1>"
	path := filepath.Join(b.TempDir(), "tags.yaml")
	text := strings.ReplaceAll(`
description: 'TAG'
scenarios: {'<b>s': {}}
places: {'TAG': 1}
transitions: {'</svg><script>x</script>': {in: '~TAG~', out: '~TAG~', rate: 1}}
measures: {'<i>m': 'mean(~TAG~)'}
`, "TAG", tag)
	must(b, os.WriteFile(path, []byte(strings.ReplaceAll(text, "~", "`")), 0o644))
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{path}))
	b.await(fmt.Sprintf(`text(".place .name") === %q && text("#description") === %[1]q && $("#scenario").options[1].text === "<b>s"`, tag))
	b.enter("#until", "10")
	b.click("#start")
	b.await(`text(".measures td") === "<i>m" && text(".command").startsWith("spnsim run tags.yaml") && text(".unsaved").includes("tags.yaml")`)
	found := b.value(`document.querySelectorAll("main :is(img, script), aside b, .measures i").length + " " + document.title`)
	if found != "0 tags.yaml · spnsim" {
		b.Errorf("elements made of names, and the title: %s", found)
	}

	b.value(`((files) => (files.items.add(new File(["places: {Dropped: 1}\ntransitions: {T: {in: Dropped, rate: 1}}"], "dropped.yaml")),
		dispatchEvent(new DragEvent("drop", {dataTransfer: files}))))(new DataTransfer())`)
	b.await(`text(".place .name") === "Dropped" && text("#name") === "dropped.yaml" && !$(".run")`)

	must(b, os.WriteFile(path, []byte("name: a\nplaces\x00"), 0o644))
	b.do(chromedp.SetUploadFiles(chromedp.CSS("#file"), []string{path}))
	b.await(`text("#refusal").startsWith("tags.yaml") && text("#name") === "dropped.yaml" && text("#status") === "Ready"`)
}

// testHaste presses Start before the server has answered the choice of an example.
func testHaste(b tab, _ *site) {
	b.value(`($("#nets").value = "mg1", $("#nets").dispatchEvent(new Event("change")), $("#start").click())`)
	b.await(`text("#name") === "mg1" && text(".command")`)
	if got := b.value(`text(".command")`); !strings.HasPrefix(got, "spnsim run mg1 ") {
		b.Errorf("beside the text of mg1 runs %q", got)
	}
	b.enter("#text", "places: {P: 1}")
	if got := b.value(`$("#nets").value`); got != "" {
		b.Errorf("after an edit, the example %q cannot be chosen again", got)
	}
}

func testTurnedAway(b tab, s *site) {
	for range maxSockets - 1 {
		s.sockets <- struct{}{}
	}
	s.cut()
	s.sockets <- struct{}{}
	b.await(`text("#refusal").includes("pages open already")`)
	b.enter("#nets", "mg1")
	b.await(`$("#nets").value === "cycle"`)
	for range maxSockets {
		<-s.sockets
	}
	b.await(`text("#status") === "Ready" && $("#refusal").hidden`)
}
