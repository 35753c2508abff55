name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  # Every system must match the hashes in tests/golden, which shows that all of them render the same bits.
  hashes-and-archive:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-22.04, archive: true }
          - { os: ubuntu-22.04-arm, archive: true }
          - { os: macos-15, archive: true }
          # The macos-15 job's archive is universal, so it covers Intel too.
          - { os: macos-15-intel, archive: false }
          - { os: windows-latest, archive: true }
          - { os: windows-11-arm, archive: true }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - uses: Swatinem/rust-cache@v2
        with:
          key: ${{ matrix.os }}
      - run: cargo xtask hashes
      - if: matrix.archive
        run: cargo xtask dist
      - if: matrix.archive
        uses: actions/upload-artifact@v4
        with:
          name: octavolt-${{ matrix.os }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
          if-no-files-found: error

  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup update stable
      - uses: Swatinem/rust-cache@v2
      - run: cargo xtask test

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [hashes-and-archive, test]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: archives
          merge-multiple: true
      - run: gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
      - run: gh release upload "$GITHUB_REF_NAME" archives/* --clobber
