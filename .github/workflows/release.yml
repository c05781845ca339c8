# A tag such as v0.2.0 builds hxrig for Linux, Windows and macOS, and attaches the three archives to a draft release.
# Started by hand, it only builds them.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # With musl linked in, the binary runs on any Linux, however old its glibc.
          - { os: ubuntu-latest, target: x86_64-unknown-linux-musl, rustflags: "" }
          # With the C runtime linked in, a lab's computer needs no Visual C++ redistributable.
          - { os: windows-latest, target: x86_64-pc-windows-msvc, rustflags: "-C target-feature=+crt-static" }
          - { os: macos-latest, target: aarch64-apple-darwin, rustflags: "" }
    runs-on: ${{ matrix.os }}
    env:
      TARGET: ${{ matrix.target }}
      RUSTFLAGS: ${{ matrix.rustflags }}
    steps:
      - uses: actions/checkout@v6

      - name: Install a C compiler for musl
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes musl-tools

      - name: Build
        run: |
          rustup toolchain install stable --profile minimal --target "$TARGET" --no-self-update
          cargo +stable build --release --locked --target "$TARGET"

      - name: Try the binary
        run: |
          hxrig="target/$TARGET/release/hxrig"
          if [ "$GITHUB_REF_TYPE" = tag ]; then
            test "$("$hxrig" --version)" = "hxrig ${GITHUB_REF_NAME#v}"
          fi
          "$hxrig" ports
          "$hxrig" monitor rig-configs/plate.toml --simulate --headless --speed max --duration 45min
          "$hxrig" report runs/*/rig.toml runs/*/raw.csv --strict -o report.html

      - name: Pack
        run: |
          name="hxrig-$TARGET"
          mkdir "$name" dist
          cp -R README.md LICENSE-APACHE LICENSE-MIT docs rig-configs sample-data "$name"
          if [ "$RUNNER_OS" = Windows ]; then
            cp "target/$TARGET/release/hxrig.exe" "$name"
            7z a "dist/$name.zip" "$name"
          else
            cp "target/$TARGET/release/hxrig" "$name"
            tar -czf "dist/$name.tar.gz" "$name"
          fi

      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist/*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true

      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum hxrig-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes hxrig-* SHA256SUMS
