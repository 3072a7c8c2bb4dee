format_version: "2.0"
input_files: ../../../samples/solve/overflow.smt2
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: false
