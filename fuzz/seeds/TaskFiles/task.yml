format_version: '2.0'
input_files: ['*.c']
properties:
  - property_file: all.prp
    expected_verdict: false
    subproperty: valid-free
options:
  language: C
  data_model: ILP32
