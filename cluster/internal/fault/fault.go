// Package fault spoils the replies of a test's own S3 server.
package fault

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync"
)

// Fault answers a request in a server's stead, and may ask it.
type Fault func(w http.ResponseWriter, r *http.Request, server http.Handler)

// None lets a request through.
func None(w http.ResponseWriter, r *http.Request, server http.Handler) { server.ServeHTTP(w, r) }

// Refuse answers with one of S3's errors.
func Refuse(status int, code string) Fault {
	return func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		_, _ = io.Copy(io.Discard, r.Body)
		w.WriteHeader(status)
		_, _ = fmt.Fprintf(w, "<Error><Code>%s</Code></Error>", code)
	}
}

// Cut hangs up in the middle of the reply, after the request has had its effect.
func Cut(w http.ResponseWriter, r *http.Request, server http.Handler) {
	sendHalf(w, r, server)
	panic(http.ErrAbortHandler)
}

// Stall is Cut, but waits for the client to hang up.
func Stall(w http.ResponseWriter, r *http.Request, server http.Handler) {
	sendHalf(w, r, server)
	<-r.Context().Done()
	panic(http.ErrAbortHandler)
}

// sendHalf sends nothing of a reply without a body.
func sendHalf(w http.ResponseWriter, r *http.Request, server http.Handler) {
	whole := httptest.NewRecorder()
	server.ServeHTTP(whole, r)
	size := whole.Body.Len()
	if size == 0 || r.Method == http.MethodHead {
		return
	}
	maps.Copy(w.Header(), whole.Header())
	w.Header().Set("Content-Length", strconv.Itoa(size))
	w.WriteHeader(whole.Code)
	_, _ = w.Write(whole.Body.Next(size / 2))
	_ = http.NewResponseController(w).Flush()
}

// IsListing says whether a request is for a page of a listing.
func IsListing(r *http.Request) bool { return r.URL.Query().Has("list-type") }

// Injector is a server behind faults.
type Injector struct {
	server http.Handler
	mutex  sync.Mutex
	choose func(*http.Request) Fault
}

// Before has no faults at first.
func Before(server http.Handler) *Injector {
	i := &Injector{server: server}
	i.Always(None)
	return i
}

// Choose has a function choose each request's fault, for one request at a time.
func (i *Injector) Choose(choose func(*http.Request) Fault) {
	i.mutex.Lock()
	defer i.mutex.Unlock()
	i.choose = choose
}

// Always gives every request the same fault.
func (i *Injector) Always(f Fault) { i.Choose(func(*http.Request) Fault { return f }) }

// EachOnce spoils the first try of every request: the first of its method and URL.
func (i *Injector) EachOnce(f Fault) {
	seen := map[string]bool{}
	i.Choose(func(r *http.Request) Fault {
		request := r.Method + r.URL.String()
		if seen[request] {
			return None
		}
		seen[request] = true
		return f
	})
}

func (i *Injector) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	i.mutex.Lock()
	f := i.choose(r)
	i.mutex.Unlock()
	f(w, r, i.server)
}
