name: Outskirts
description: Run an Outskirts job, and compare its results with those of the last run. See docs/operations.md.

inputs:
  job:
    description: The path of the job file.
    default: job.yaml
  name:
    description: Tells apart several uses of one job file in one workflow job, as in a matrix. Each gets its own folder.
    default: ""
  force:
    description: If true, compute everything again, and accept data that is older or has lost much.
    default: "false"

outputs:
  changed:
    description: true if this run found a material change, even if a region failed. Otherwise false.
    value: ${{ steps.solve.outputs.changed || 'false' }}
  results:
    description: A folder with this run's report and top-level results, to publish. Empty if the run wrote none.
    value: ${{ steps.solve.outputs.results }}
  folder:
    description: The whole output folder, with the downloads and each region's files.
    value: ${{ steps.prepare.outputs.folder }}

runs:
  using: composite
  steps:
    - id: prepare
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh" prepare
      env:
        OUTSKIRTS_JOB: ${{ inputs.job }}
        OUTSKIRTS_NAME: ${{ inputs.name }}

    # The program is cached here, since setup-go cannot key its own cache on a go.sum outside the workspace.
    - id: program
      uses: actions/cache/restore@v5
      with:
        path: ${{ steps.prepare.outputs.program }}
        key: ${{ steps.prepare.outputs.program-key }}
    - if: steps.program.outputs.cache-hit != 'true'
      uses: actions/setup-go@v6
      with:
        go-version: ${{ steps.prepare.outputs.go }}
        cache: false
    - if: steps.program.outputs.cache-hit != 'true'
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh" build
      env:
        OUTSKIRTS_PROGRAM: ${{ steps.prepare.outputs.program }}
        OUTSKIRTS_VERSION: ${{ steps.prepare.outputs.version }}
    - if: steps.program.outputs.cache-hit != 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ steps.prepare.outputs.program }}
        key: ${{ steps.prepare.outputs.program-key }}

    # A cache cannot be changed, so each run restores the latest and saves its own.
    - uses: actions/cache/restore@v5
      with:
        path: ${{ steps.prepare.outputs.folder }}
        key: ${{ steps.prepare.outputs.folder-key }}
        restore-keys: ${{ steps.prepare.outputs.folder-prefix }}
    - id: solve
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh" solve
      env:
        OUTSKIRTS_PROGRAM: ${{ steps.prepare.outputs.program }}
        OUTSKIRTS_FOLDER: ${{ steps.prepare.outputs.folder }}
        OUTSKIRTS_JOB: ${{ inputs.job }}
        OUTSKIRTS_FORCE: ${{ inputs.force }}
    # The folder is saved when a region fails, too. After a run without results, the last cache stays the one to compare with.
    - if: ${{ !cancelled() && steps.solve.outputs.results != '' }}
      uses: actions/cache/save@v5
      with:
        path: ${{ steps.prepare.outputs.folder }}
        key: ${{ steps.prepare.outputs.folder-key }}
