package kernel

import "golang.org/x/sys/cpu"

// supported returns the instruction sets of this processor, widest first.
func supported() []*code {
	switch x := cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return nil
	case x.HasAVX512F && x.HasAVX512DQ:
		return []*code{newAVX512(), newAVX2()}
	}
	return []*code{newAVX2()}
}
