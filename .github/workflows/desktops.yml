# Glisten on real Windows and macOS. actionlint has checked this workflow, but it has not run.
name: desktops

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: lts/*

      - name: Set up as a user would
        run: npm start -- --version
      - run: npm run test:unit

      # These runners have no GPU, and Windows' own software driver has only OpenGL 1.1.
      - if: runner.os == 'Windows'
        id: msys2
        uses: msys2/setup-msys2@v2
        with:
          msystem: UCRT64
          install: mingw-w64-ucrt-x86_64-mesa mingw-w64-ucrt-x86_64-ffmpeg
      - name: Put Mesa beside Node, where Windows looks first
        if: runner.os == 'Windows'
        env:
          MSYS2: ${{ steps.msys2.outputs.msys2-location }}
        run: |
          cp "$MSYS2"/ucrt64/bin/{opengl32,libgallium_wgl}.dll "$(dirname "$(command -v node)")"
          echo "$MSYS2/ucrt64/bin" >> "$GITHUB_PATH"
          echo GALLIUM_DRIVER=llvmpipe >> "$GITHUB_ENV"

      - run: node dist/glisten.js devices
      - run: node dist/glisten.js check shaders/scenes/*.glsl shaders/effects/*.glsl
      - name: Play, stream, record and quit
        run: |
          (sleep 20; echo q) | node dist/glisten.js --primary-res 320x180 --mute --record take --stream live.mp4 \
            --audio shaders/tune.bytebeat --scenes shaders/scenes
          ffprobe live.mp4
      - name: Replay the take
        run: node dist/glisten.js render --replay take --duration 2 --size 320x180 --out replay.mp4
      - run: npm run package
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: |
            *.mp4
            glisten-*.zip
            glisten-*.tar.gz
