# On GitHub, this checks the paper's numbers at every push. A mismatch fails the job.
name: Reproduce

on: [push, pull_request]

permissions:
  contents: read

env:
  # Say where pip installs orderupto from, since it is not on PyPI. Give a repository and a commit,
  # as in git+https://github.com/OWNER/orderupto@COMMIT, or the path of a wheel in this repository.
  ORDERUPTO_SOURCE: ""
  # The folder of paper.yaml. GitHub looks for .github/ only at the top of a repository, so if the
  # paper is in a subfolder, move .github/ to the top and name that subfolder here.
  PAPER: .

jobs:
  reproduce:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Install orderupto
        run: python -m pip install "${ORDERUPTO_SOURCE:?is empty; set it in .github/workflows/reproduce.yml}"
      - name: Reproduce the published numbers
        run: orderupto reproduce --paper "$PAPER" --out results
      - name: Show the tally and any mismatch
        if: always()
        run: |
          if [ -f results/summary.md ]; then
            cat results/summary.md
          else
            echo "The run stopped before it wrote a report. The job's log gives the cause."
          fi >> "$GITHUB_STEP_SUMMARY"
      - name: Upload the report
        if: always()
        uses: actions/upload-artifact@v6
        with:
          name: report
          path: |
            results/report.*
            results/comparison.csv
            results/figures/
            results/logs/
