// Package terminal writes for a person at a terminal, or for a log.
//
// On a terminal, progress is one line that is drawn again in place, and that gives
// way to any other output. In a log it is a plain line now and then, ever less often.
package terminal

import (
	"io"
	"os"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

// The pauses between two lines of progress. In a log it is a fifth of the time so far.
const (
	livePause     = 100 * time.Millisecond
	shortestPause = 2 * time.Second
	longestPause  = 10 * time.Minute
)

// silence is how long a program may say nothing before it says what it is waiting for.
const silence = 1500 * time.Millisecond

// A Stream is standard output or standard error. Goroutines may share it.
type Stream struct {
	out      io.Writer
	terminal bool
	live     bool // it can draw a line again
	colour   bool
	width    func() int
	now      func() time.Time

	mu          sync.Mutex
	drawn       int       // the length of the live line
	first, last time.Time // of the lines of progress
	// spoke is when the program last had something to say, and waited when Waiting last showed a line.
	spoke, waited time.Time
	err           error
}

// New returns a Stream that writes to out, as the environment's TERM and NO_COLOR ask.
func New(out io.Writer, getenv func(string) string) *Stream {
	s := &Stream{out: out, now: time.Now}
	if f, ok := out.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		s.terminal = true
		s.live = getenv("TERM") != "dumb"
		s.colour = s.live && getenv("NO_COLOR") == "" && enableColour(f)
		s.width = func() int {
			if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 1 {
				return width
			}
			return 80
		}
	}
	return s
}

// Colour reports whether the stream shows colours.
func (s *Stream) Colour() bool { return s.colour }

// Err returns the error of the first write that failed.
func (s *Stream) Err() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

// Silent reports whether nothing has been written.
func (s *Stream) Silent() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.spoke.IsZero()
}

// Write shows p without its control characters.
func (s *Stream) Write(p []byte) (int, error) {
	s.Styled(Clean(string(p)))
	return len(p), s.Err()
}

// Document writes the content of a file: byte for byte, unless to a terminal.
func (s *Stream) Document(content []byte) {
	text := string(content)
	if s.terminal {
		text = Clean(text)
	}
	s.Styled(text)
}

// Styled writes text as it is. Whatever came from a user must have passed Clean or Paint.
func (s *Stream) Styled(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.drawn > 0 {
		text = "\r" + strings.Repeat(" ", min(s.drawn, s.width()-1)) + "\r" + text
		s.drawn = 0
	}
	s.put(text)
	s.spoke = s.now()
}

// Clear takes the live line away.
func (s *Stream) Clear() { s.Styled("") }

// Progress shows line if the last one is old enough.
func (s *Stream) Progress(line string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.spoke = s.now(); s.spoke.Sub(s.last) >= s.pause(s.spoke) {
		s.last = s.spoke
		s.show(line)
	}
}

// Waiting shows line if the program has been silent. Call it often, from the start.
func (s *Stream) Waiting(line string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := s.now()
	if s.spoke.IsZero() {
		s.spoke = now
	}
	pause := s.pause(now)
	// In a log the line is due a little sooner, since the caller looks only now and then.
	if due := pause * 3 / 4; now.Sub(s.spoke) >= silence && now.Sub(s.waited) >= due && now.Sub(s.last) >= due {
		s.waited = now
		s.show(line)
	}
}

// pause returns the least time between two lines of progress.
func (s *Stream) pause(now time.Time) time.Duration {
	if s.first.IsZero() {
		s.first = now
	}
	if s.live {
		return livePause
	}
	return min(max(now.Sub(s.first)/5, shortestPause), longestPause)
}

// Stage shows at once on a terminal what the program is now doing. A log does not get it.
func (s *Stream) Stage(line string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.live {
		s.show(line)
	}
}

func (s *Stream) show(line string) {
	line = strings.NewReplacer("\n", " ", "\t", " ").Replace(Clean(line))
	if !s.live {
		s.put(line + "\n")
		return
	}
	room := s.width() - 1 // a line that wraps cannot be drawn again
	if runes := []rune(line); len(runes) > room {
		line = string(runes[:room])
	}
	length := utf8.RuneCountInString(line)
	s.put("\r" + line + strings.Repeat(" ", max(0, min(s.drawn, room)-length)))
	s.drawn = length
}

func (s *Stream) put(text string) {
	if text == "" {
		return
	}
	if _, err := io.WriteString(s.out, text); s.err == nil {
		s.err = err
	}
}

// A Style is a parameter of the ANSI sequence for colours.
type Style string

// The styles in use.
const (
	Plain  Style = ""
	Bold   Style = "1"
	Red    Style = "1;31"
	Green  Style = "1;32"
	Yellow Style = "1;33"
)

// Paint returns text without control characters, in a style if the stream shows colours.
func (s *Stream) Paint(style Style, text string) string {
	if !s.colour || style == Plain {
		return Clean(text)
	}
	return "\x1b[" + string(style) + "m" + Clean(text) + "\x1b[0m"
}

// Clean replaces each control character, and each that would reorder a line, by
// one U+FFFD, so that columns keep their numbers. Tabs and line feeds stay.
func Clean(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			return utf8.RuneError
		}
		return r
	}, text)
}
