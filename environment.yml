# Conda supplies Python; the pins are those of pyproject.toml, and a test holds the two in step.
name: econlife
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - charset-normalizer==3.5.3
      - filelock==4.7.0
      - ipykernel==7.4.0
      - ipywidgets==8.1.9
      - jinja2==3.1.6
      - jupyterlab==4.7.0
      - markdown-it-py==4.4.0
      - matplotlib==3.11.2
      - mdit-py-plugins==0.8.0
      - nbformat==5.11.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - papermill==2.7.0
      - pyarrow==26.0.1
      - python-calamine==0.11.0
      - scipy==1.17.1
      - tomli-w==1.2.0
      - voila==0.5.13
      - xlsxwriter==3.3.6
      - ziamath==0.13
      - -e .
