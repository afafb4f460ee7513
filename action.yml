name: wavecut
description: Inspect a release, verify a staged wave, rebuild what is published, or check that a commit builds the same bytes twice.

inputs:
  inspect:
    description: >-
      What to compare with the previous release: files, folders or NAME==VERSION, separated by spaces.
      With true, the packages that are due are built and inspected.
    default: ''
  accept:
    description: Errors of inspect that are intended, as CHECK[:PACKAGE], separated by commas.
    default: ''
  reproduce:
    description: With true, rebuild the published releases from their tags, and compare.
    default: 'false'
  location:
    description: The staged wave, as a URL or a folder. Without it, the commit is built twice and compared.
    default: ''
  ref:
    description: The commit. By default the wave's tag, or HEAD where there is no location.
    default: ''
  keys:
    description: The published KEYS, as a URL or a path. By default that of the config.
    default: ''
  skip:
    description: Checks to leave out, separated by commas.
    default: ''
  providers:
    description: The packages to reproduce or build twice, separated by commas or spaces. By default the ready ones.
    default: ''
  repository:
    description: The folder of the checkout.
    default: .

runs:
  using: composite
  steps:
    - name: Install wavecut
      shell: bash
      working-directory: ${{ github.action_path }}
      run: node scripts/setup.js
    # Inputs go through the environment, so that they stay text.
    - name: Check
      shell: bash
      working-directory: ${{ inputs.repository }}
      env:
        INSPECT: ${{ inputs.inspect }}
        ACCEPT: ${{ inputs.accept }}
        REPRODUCE: ${{ inputs.reproduce }}
        LOCATION: ${{ inputs.location }}
        REF: ${{ inputs.ref }}
        KEYS: ${{ inputs.keys }}
        SKIP: ${{ inputs.skip }}
        PROVIDERS: ${{ inputs.providers }}
      run: |
        wavecut() { node "$GITHUB_ACTION_PATH/bin/run.js" "$@"; }
        if [ "${INSPECT:-false}" != false ]; then
          if [ "$REPRODUCE" != false ] || [ -n "$LOCATION" ]; then
            echo "::error::inspect does not go with reproduce or a location"
            exit 2
          fi
          targets=()
          [ "$INSPECT" = true ] || read -ra targets <<< "${INSPECT//$'\n'/ }"
          wavecut inspect --summary="$GITHUB_STEP_SUMMARY" ${SKIP:+"--skip=$SKIP"} ${ACCEPT:+"--accept=$ACCEPT"} -- "${targets[@]}"
        elif [ "$REPRODUCE" != false ]; then
          if [ "$REPRODUCE" != true ] || [ -n "$LOCATION" ]; then
            echo "::error::reproduce is true or false, and does not go with a location"
            exit 2
          fi
          wavecut reproduce --summary="$GITHUB_STEP_SUMMARY" ${REF:+"--ref=$REF"} -- ${PROVIDERS:+"$PROVIDERS"}
        elif [ -n "$LOCATION" ]; then
          wavecut verify --summary="$GITHUB_STEP_SUMMARY" ${REF:+"--ref=$REF"} ${KEYS:+"--keys=$KEYS"} ${SKIP:+"--skip=$SKIP"} -- "$LOCATION"
        else
          built=$(mktemp -d "$RUNNER_TEMP/wavecut.XXXXXX")
          # The first build differs from the second in all that must not matter.
          (umask 077 && export TZ=Pacific/Chatham && wavecut build --include-released --jobs=1 --ref="${REF:-HEAD}" --package-list="$PROVIDERS" --out="$built")
          wavecut verify --summary="$GITHUB_STEP_SUMMARY" --only=reproducible --ref="${REF:-HEAD}" "$built"
        fi
