# The same locked packages as `make` installs. Run `conda env create` in this folder.
name: kneelab
channels:
  - conda-forge
dependencies:
  - python=3.11
  - git
  - pip
  - pip:
      - -r requirements.lock
      - -e .
