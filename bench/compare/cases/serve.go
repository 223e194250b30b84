// Package cases is the part of command compare that is built against each commit. So it imports
// only the public API of release 92e4026.
package cases

import (
	"encoding/gob"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"io"
	"os"
	"time"
)

// Request asks for the time of a named case or, without a name, for the result of a random one.
type Request struct {
	Name     string
	Duration time.Duration // for which to repeat the named case
	Workers  int

	Seed        int
	WithSamples bool
}

// Reply answers a Request.
type Reply struct {
	Error   string // why the library refused the case
	Panic   string
	Time    float64 // the best, in ns a pixel
	Hash    uint64
	Samples []float64
}

// Serve answers the requests in r until it ends. photograph is the path of a PNG file.
func Serve(r io.Reader, w io.Writer, photograph string) error {
	photo, err := readPhotograph(photograph)
	if err != nil {
		return err
	}
	s := &server{photo: photo, pictures: map[string]pair{}}
	requests, replies := gob.NewDecoder(r), gob.NewEncoder(w)
	for {
		var request Request
		err := requests.Decode(&request)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := replies.Encode(s.answer(request)); err != nil {
			return err
		}
	}
}

type server struct {
	photo    *image.RGBA
	pictures map[string]pair // by type and shape
	name     string          // of the case that was timed last
	prepared timedCall       // that case
}

func (s *server) answer(request Request) (reply Reply) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case refusal:
			reply.Error = cause.Error()
		default:
			reply.Panic = fmt.Sprint(cause)
		}
	}()
	if request.Name != "" {
		return Reply{Time: s.time(request)}
	}
	result := newRandomCase(request.Seed).run(s.photo)
	reply.Hash = result.hash()
	if request.WithSamples {
		reply.Samples = result.samples()
	}
	return reply
}

// refusal is an error of the library, on its way from check to answer.
type refusal struct{ error }

func check(err error) {
	if err != nil {
		panic(refusal{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func readPhotograph(path string) (*image.RGBA, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	decoded, err := png.Decode(file)
	if err != nil {
		return nil, err
	}
	photo := image.NewRGBA(decoded.Bounds())
	draw.Draw(photo, photo.Rect, decoded, image.Point{}, draw.Src)
	return photo, nil
}
