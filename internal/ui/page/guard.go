package page

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/hex"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// guard keeps out other sites' pages and, beyond loopback, whoever lacks the token.
type guard struct {
	address  netip.AddrPort
	loopback bool
	hosts    []string
	token    string
}

func newGuard(address net.Addr, config Config) guard {
	g := guard{token: config.Token}
	g.address, _ = netip.ParseAddrPort(address.String()) // what is no IP address is not loopback
	g.loopback = g.address.Addr().IsLoopback()
	if !g.loopback {
		g.hosts = config.Hosts
		if g.token == "" {
			g.token = rand.Text()
		}
	}
	return g
}

func (g guard) url() string {
	u := url.URL{Scheme: "http", Host: g.address.String(), Path: "/"}
	if g.address.Addr().IsUnspecified() {
		u.Host = net.JoinHostPort(append(slices.Clone(g.hosts), "localhost")[0], fmt.Sprint(g.address.Port()))
	}
	if g.token != "" {
		u.RawQuery = url.Values{"token": {g.token}}.Encode()
	}
	return u.String()
}

// knowsHost refuses a name that another site could have pointed here. Any port will do, since a tunnel changes it.
func (g guard) knowsHost(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	if ip, err := netip.ParseAddr(name); err == nil {
		return ip.IsLoopback() || !g.loopback
	}
	return strings.EqualFold(name, "localhost") ||
		slices.ContainsFunc(g.hosts, func(own string) bool { return strings.EqualFold(own, name) })
}

// sameOrigin passes a request without an Origin, which no other site's script can make a browser send.
func sameOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	return origin == "" || strings.EqualFold(origin, "http://"+r.Host) || strings.EqualFold(origin, "https://"+r.Host)
}

func sameSecret(a, b string) bool { return subtle.ConstantTimeCompare([]byte(a), []byte(b)) == 1 }

func (g guard) wrap(next http.Handler) http.Handler {
	// Browsers share cookies among the ports of a host.
	pass := &http.Cookie{
		Name: fmt.Sprint("spnsim-", g.address.Port()), Value: hex.EncodeToString([]byte(g.token)),
		Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode,
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentPolicy)
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "no-referrer")
		header.Set("Cache-Control", "no-store")
		cookie, _ := r.Cookie(pass.Name)
		switch {
		case !g.knowsHost(r.Host):
			http.Error(w, "This server does not answer to that name. Open the address that spnsim serve printed.", http.StatusForbidden)
		case !sameOrigin(r):
			http.Error(w, "This server answers only its own page.", http.StatusForbidden)
		case g.token != "" && r.URL.Path == "/" && sameSecret(r.URL.Query().Get("token"), g.token):
			http.SetCookie(w, pass)
			http.Redirect(w, r, "/", http.StatusSeeOther) // takes the token out of the address bar
		case g.token != "" && (cookie == nil || !sameSecret(cookie.Value, pass.Value)):
			http.Error(w, "This server needs its token. Open the whole address that spnsim serve printed.", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}
