package lossless

import "testing"

func TestAppendCell(t *testing.T) {
	for text, want := range map[string]string{
		"T1": "T1", "Q[3,0]": `"Q[3,0]"`, `say "hi"`: `"say ""hi"""`, "two\nlines": "\"two\nlines\"", "": "",
		"=1+1": "'=1+1", "+a": "'+a", "-a": "'-a", "@a,b": `"'@a,b"`, " =a": "' =a", "a-b": "a-b",
	} {
		if got := string(AppendCell(nil, text)); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}
