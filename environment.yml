# A thin wrapper around pip. From this folder: conda env create -f environment.yml
name: snipp-teach
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c constraints.txt
      - -e .
