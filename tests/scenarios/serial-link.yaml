name: two chips that talk
example: serial-link
cases:
  - name: b shows a's switches as <digit>
    table:
      - {closed: [], digit: 0}
      - {closed: [1, 3], digit: 5}
      - {closed: [2, 4], digit: A}
    steps:
      - {chip: a, device: {switches: {closed: <closed>}}}
      - run: 10ms
      - {chip: b, expect: {device: {display: {text: <digit>}}, diagnostics: none}}

  - name: b keeps sending its own digit
    steps:
      - {chip: b, wait: {serial: "222", within: 6ms}}
      - {chip: a, expect: {device: {display: {text: 2}}}}
