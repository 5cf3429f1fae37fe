# A nightly report with GitHub Actions. Copy this to .github/workflows/ in the repository that holds
# your job.yaml, and replace OWNER/REPOSITORY@COMMIT. docs/operations.md has the steps.
name: Siting report

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:
    inputs:
      force:
        description: Compute everything again, and accept data that is older or has lost much
        type: boolean

permissions: {}

# Each run compares with the one before it, so runs take turns.
concurrency:
  group: ${{ github.workflow }}
  cancel-in-progress: false

jobs:
  solve:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    permissions:
      contents: read
    outputs:
      changed: ${{ steps.outskirts.outputs.changed }}
      written: ${{ steps.outskirts.outputs.results != '' }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - id: outskirts
        uses: OWNER/REPOSITORY@COMMIT # where Outskirts' source is, and the full hash of a commit
        with:
          job: job.yaml
          force: ${{ inputs.force }}
        # env:
        #   MAPS_TOKEN: ${{ secrets.MAPS_TOKEN }} # for a URL with ${MAPS_TOKEN}

      # A failed region fails this job. The other regions are still published, and their changes still reported.
      - if: ${{ always() && steps.outskirts.outputs.results != '' }}
        uses: actions/upload-artifact@v6
        with:
          name: siting-report
          path: ${{ steps.outskirts.outputs.results }}
          overwrite: true

  # Pages is public, even for a private repository. Delete this job to keep the results private.
  publish:
    needs: solve
    if: ${{ !cancelled() && needs.solve.outputs.written == 'true' }}
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: siting-report
          path: results
      - uses: actions/upload-pages-artifact@v4
        with:
          name: pages-${{ github.run_attempt }}
          path: results
      - id: deploy
        uses: actions/deploy-pages@v5
        with:
          artifact_name: pages-${{ github.run_attempt }}

  # The next run will not find the change again, so this job runs whatever became of the others.
  alert:
    needs: solve
    if: ${{ always() && needs.solve.outputs.changed == 'true' }}
    runs-on: ubuntu-latest
    timeout-minutes: 5
    permissions:
      issues: write
    steps:
      - uses: actions/download-artifact@v7
        continue-on-error: true
        with:
          name: siting-report
          path: results
      - name: Open an issue
        shell: bash
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          RUN_URL: ${{ github.server_url }}/${{ github.repository }}/actions/runs/${{ github.run_id }}/attempts/${{ github.run_attempt }}
        # An issue holds 65,536 characters. A space of no width keeps an @ in a name from notifying a stranger.
        run: |
          printf '[This run](%s) found a material change.\n\n' "$RUN_URL" >issue.md
          if [ -f results/summary.md ]; then
            LC_ALL=C awk '
              { gsub(/@/, "@\342\200\213") }
              (size += length($0) + 1) > 60000 { print "\nThe rest is in the summary of the run."; exit }
              { print }' results/summary.md >>issue.md
          fi
          gh issue create --title "$GITHUB_WORKFLOW: material change on $(date -u +%F)" --body-file issue.md
