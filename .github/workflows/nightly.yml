# A night on several runners: each runs one shard, and the last job joins them and reports against the night before.
name: nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
    inputs:
      time:
        description: The budget of each shard, such as 30m or 4h, and at most 5h
        default: 1h

permissions:
  contents: read

concurrency:
  group: nightly-${{ github.ref }}

jobs:
  shard:
    runs-on: ubuntu-latest
    env:
      TIME: ${{ inputs.time || '1h' }}
    strategy:
      fail-fast: false
      matrix:
        shard: [0, 1, 2, 3]
    steps:
      - uses: actions/checkout@v5
      - name: Check the budget, and note the compiler
        id: setup
        # GitHub kills a job after six hours, and the builds and the triage need up to one.
        run: |
          source scripts/common.sh
          budget=$(seconds "$TIME")
          ((budget <= 5 * 3600)) || die "the time $TIME is past the limit of 5h"
          echo "compiler=$(rustc -V | tr -cs '[:alnum:].' -)" >>"$GITHUB_OUTPUT"
      - uses: actions/cache@v5
        with:
          path: |
            ~/.cargo/bin/cargo-fuzz
            ~/.cargo/registry
            target
            fuzz/target
          key: night-build-${{ steps.setup.outputs.compiler }}${{ hashFiles('Cargo.lock', 'fuzz/Cargo.toml') }}
      - uses: actions/cache/restore@v5
        with:
          path: fuzz/corpus
          key: corpus-${{ matrix.shard }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: corpus-${{ matrix.shard }}-
      - name: Run the shard
        env:
          SHARD: ${{ matrix.shard }}
          SHARDS: ${{ strategy.job-total }}
        # Status 1 is a finding, which the report job shows and fails on.
        run: |
          scripts/night --time "$TIME" --seed "$GITHUB_RUN_ID" --shard "$SHARD/$SHARDS" --out "shards/$SHARD" ||
            [ $? = 1 ]
      - uses: actions/cache/save@v5
        if: always()
        with:
          path: fuzz/corpus
          key: corpus-${{ matrix.shard }}-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: shards/${{ matrix.shard }}
          overwrite: true

  report:
    needs: shard
    if: always()
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/download-artifact@v7
        with:
          pattern: shard-*
          path: shards
      - uses: actions/cache/restore@v5
        with:
          path: |
            night
            baseline
            run-id
          key: night-record-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: night-record-
      - name: Join the shards and report
        # A re-run finds its own first attempt in the cache, and keeps the baseline that that attempt had.
        run: |
          if [ -e night/campaign.json ] && ! grep -qsxF "$GITHUB_RUN_ID" run-id; then
            rm -rf baseline
            mv night baseline
          fi
          rm -rf night
          echo "$GITHUB_RUN_ID" >run-id
          baseline=()
          if [ -e baseline/campaign.json ]; then baseline=(--baseline baseline); fi
          mapfile -t shards < <(find shards -name campaign.json -printf '%h\n')
          scripts/conclude --out night "${baseline[@]}" "${shards[@]}"
      - name: Show the summary
        if: always() && hashFiles('night/report.md') != ''
        run: cat night/report.md >>"$GITHUB_STEP_SUMMARY"
      - uses: actions/cache/save@v5
        if: always() && hashFiles('night/report.html') != ''
        with:
          path: |
            night
            baseline
            run-id
          key: night-record-${{ github.run_id }}-${{ github.run_attempt }}
      - uses: actions/upload-artifact@v6
        if: always()
        with:
          name: report
          path: night
          overwrite: true
