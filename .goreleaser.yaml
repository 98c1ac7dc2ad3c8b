# `goreleaser release --snapshot --clean` builds the archives and the wheels into dist.
# See docs/install.md. Nothing is published.
version: 2
project_name: hgc

# 1.2.0 at the tag v1.2.0, and 1.2.0+COMMIT after it. Both Python and semver accept these.
snapshot:
  version_template: >-
    {{ trimprefix .Tag "v" }}{{ if or (ne .Summary .Tag) .IsGitDirty }}+g{{ .ShortCommit }}{{ end }}{{ if .IsGitDirty }}.dirty{{ end }}

before:
  hooks:
    - go run ./cmd/internal/notices NOTICES.txt linux darwin windows

builds:
  - main: ./cmd/hgc
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    env: [CGO_ENABLED=0]
    flags: [-trimpath, -buildvcs=false]
    ldflags: ["-s -w -X hgc/runtime/internal/result.version=v{{ .Version }}"]
    mod_timestamp: "{{ .CommitTimestamp }}"
    hooks:
      post:
        - cmd: hatchling build --target wheel --directory ../../dist
          dir: cmd/python
          env:
            - HGC_WHEEL_TARGET={{ .Os }}/{{ .Arch }}
            - HGC_WHEEL_BINARY={{ .Path }}
            - HGC_WHEEL_NOTICES=NOTICES.txt
            - HGC_WHEEL_VERSION={{ .Version }}

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    wrap_in_directory: true
    files: [NOTICES.txt, README.md, docs/*.md, docs/gallery]

checksum:
  name_template: SHA256SUMS
  extra_files:
    - glob: dist/*.whl

changelog:
  disable: true

release:
  disable: true
