package model

const (
	// MaxSteps is the most time steps that a problem may take.
	MaxSteps = 4_000_000
	// MaxMemory is the most bytes that its propagation may take.
	MaxMemory = 8 << 30
)

const (
	maxBlocks     = 256
	maxStarts     = 10_000
	maxIterations = 1_000_000_000
	maxSeed       = 1 << 53
	// maxMagnitude bounds T and its inverse, so that no square overflows.
	maxMagnitude = 1e30
)

func (b *builder) checkBlockCount() {
	if blocks := b.Program.Blocks; len(blocks) > maxBlocks {
		b.Fail(blocks[maxBlocks].Pos, "add the operators or filters of several blocks into one",
			"there are too many blocks: the limit is %d", maxBlocks)
		b.Stop()
	}
}
