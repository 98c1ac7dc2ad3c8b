//go:build !amd64

package kernel

func supported() []*code { return nil }
