# For conda users: conda env create. The packages come from pip, at the pinned versions.
name: orderupto
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable .
