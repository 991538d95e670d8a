# Conda supplies Python; pip supplies the rest, at the versions in constraints.txt.
name: econlife
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c constraints.txt
      - -e .
