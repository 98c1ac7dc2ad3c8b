package hook

// A Host carries out the methods of a Run, and checks their arguments. hgc is one;
// the test of a script may be another. Scripts themselves have no use for it.
type Host interface {
	K() (float64, error)
	SetK(k float64) error
	Gamma() (float64, error)
	SetGamma(g float64) error
	Get(name string) (float64, error)
	Set(name string, value float64) error
	Expect(expression string) ([]float64, error)
	// Arg and Text report whether the script block has the setting. It is an
	// error if it has one of the other kind.
	Arg(name string) (value float64, ok bool, err error)
	Text(name string) (value string, ok bool, err error)
	Remember(key string, value float64) error
	Recall(key string) (value float64, ok bool)
	Logf(format string, args ...any)
	Stop(reason string)
}

// Call runs f, a compiled hook, with the methods of r going to host. The first
// error of the host ends f and is returned. Any other panic passes through.
func Call(f func(*Run), r *Run, host Host) (err error) {
	r.host = host
	defer func() {
		switch p := recover().(type) {
		case nil:
		case refusal:
			err = p.err
		default:
			panic(p)
		}
	}()
	f(r)
	return nil
}

// A refusal carries a host's error up through the hook.
type refusal struct{ err error }

func check(err error) {
	if err != nil {
		panic(refusal{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
