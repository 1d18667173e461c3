name: MC6805R2 self-check
example: self-check-r2
cases:
  - name: a good part keeps flashing
    steps:
      - run: 1s
      - measure: {pin: PC3, over: 1s, edges: {min: 10}}
