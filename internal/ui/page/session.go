package page

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/spnsim/spnsim/nets"
)

// session is one tab's net, token game and runs. Connections read its state without a lock.
type session struct {
	id       string
	server   *Server
	ctx      context.Context
	end      context.CancelFunc
	browsers int // guarded by the server's mutex

	mutex    sync.Mutex // one request at a time
	throttle *throttle
	loaded   atomic.Pointer[loaded]
	game     atomic.Pointer[game] // nil for a net with an error, or too large to draw
	race     atomic.Pointer[race]
}

// request is a message from the page.
type request struct {
	Do         string   `json:"do"`
	Form       *Form    `json:"form"`       // edit, pick, open, start and step
	Name       string   `json:"name"`       // pick
	Files      []upload `json:"files"`      // open
	Slowdown   float64  `json:"slowdown"`   // pace
	Transition int32    `json:"transition"` // fire
	focus               // focus
}

func newSession(ctx context.Context, server *Server, id string) *session {
	s := &session{id: id, server: server, throttle: newThrottle()}
	s.ctx, s.end = context.WithCancel(ctx)
	return s
}

func (s *session) running() bool {
	r := s.race.Load()
	return r != nil && r.running.Load() > 0
}

// form returns what was last typed, or else what the server starts with.
func (s *session) form() Form {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.loaded.Load() == nil {
		s.edit(s.server.config.Form)
	}
	return s.loaded.Load().form
}

// handle carries out a request. It returns the form if the page has to show another.
func (s *session) handle(r *request) (*Form, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	form := s.loaded.Load().form
	if r.Form != nil {
		form = *r.Form
	}
	switch r.Do {
	case "edit":
		s.edit(form)
	case "pick":
		source, ok := nets.Source(r.Name)
		if !ok {
			return nil, fmt.Errorf("no built-in net is called %q", r.Name)
		}
		return s.replace(form, r.Name, string(source)), nil
	case "open":
		name, text, err := editable(r.Files)
		if err != nil {
			return nil, err
		}
		return s.replace(form, name, text), nil
	case "start":
		return nil, s.start(form, false)
	case "step":
		if !s.running() {
			return nil, s.start(form, true)
		}
		s.throttle.change(func(p *pace) {
			p.paused = true
			p.steps = p.steps + 1
		})
	case "pause", "resume":
		s.throttle.change(func(p *pace) { p.paused = r.Do == "pause" })
	case "pace":
		s.throttle.change(func(p *pace) { p.slowdown = min(max(r.Slowdown, 0), maxSlowdown) })
	case "stop":
		s.stop()
	case "fire", "undo", "reset":
		s.play(r)
	default:
		return nil, fmt.Errorf("unknown request %.40q", r.Do)
	}
	return nil, nil
}

func (s *session) edit(form Form) {
	if before := s.loaded.Load(); before == nil || !reflect.DeepEqual(form, before.form) {
		s.install(form, before)
	}
}

func (s *session) install(form Form, before *loaded) {
	l := s.server.load(form, before)
	switch g := s.game.Load(); {
	case l.net == nil || l.view.Large:
		s.game.Store(nil)
	case g == nil || g.net != l.net:
		s.game.Store(newGame(l.net))
	}
	s.loaded.Store(l)
}

// replace takes another net, and drops the settings and the runs that belonged to the last.
func (s *session) replace(form Form, name, text string) *Form {
	form.Name, form.Text, form.Scenario, form.Set, form.Until, form.Replications = name, text, "", nil, "", ""
	s.stop()
	s.race.Store(nil)
	s.install(form, nil)
	return &form
}

func (s *session) start(form Form, stepping bool) error {
	s.edit(form)
	l := s.loaded.Load()
	if l.view.Error != nil {
		return errors.New("cannot start: " + l.view.Error.Text)
	}
	s.stop()
	taken := s.throttle.Load().steps
	s.throttle.change(func(p *pace) {
		p.paused = stepping
		if stepping {
			p.steps++
		}
	})
	r, err := s.server.startRace(s.ctx, l, s.throttle, taken)
	if err == nil {
		s.race.Store(r)
	}
	return err
}

func (s *session) stop() {
	if r := s.race.Load(); r != nil {
		r.stop()
	}
}

func (s *session) play(r *request) {
	switch g := s.game.Load(); {
	case g == nil:
	case r.Do == "fire":
		s.game.Store(g.fire(r.Transition))
	case r.Do == "undo":
		s.game.Store(g.undo())
	default:
		s.game.Store(newGame(g.net))
	}
}
