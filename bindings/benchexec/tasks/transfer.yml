format_version: "2.0"
input_files: ../../../samples/solve/transfer.smt2
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
