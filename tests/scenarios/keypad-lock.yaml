name: keypad lock
example: keypad-lock

anchors:
  - &hold {run: 40ms}
  - &release {device: {keypad: {pressed: []}}}

setup:
  - run: 100ms

cases:
  - name: it asks for the code
    seeds: 3
    steps:
      - expect: {device: {lcd: {lines: ["Enter code:", ""]}, open: {lit: false}}, diagnostics: none}

  - name: <a><b><c><d> gives "<answer>"
    table:
      - {a: 6, b: 8, c: 0, d: 5, answer: Open, opens: true}
      - {a: 6, b: 8, c: 5, d: 0, answer: "Wrong. Again:", opens: false}
      - {a: 1, b: 8, c: 0, d: 5, answer: "Wrong. Again:", opens: false}
    steps:
      - device: {keypad: {pressed: <a>}}
      - *hold
      - *release
      - *hold
      - device: {keypad: {pressed: <b>}}
      - *hold
      - *release
      - *hold
      - device: {keypad: {pressed: <c>}}
      - *hold
      - *release
      - *hold
      - device: {keypad: {pressed: <d>}}
      - *hold
      - *release
      - *hold
      - expect: {device: {lcd: {lines: ["Enter code:", "****"]}}, pins: {PC0: 1}}
      - device: {keypad: {pressed: "#"}}
      - *hold
      - expect: {device: {lcd: {lines: [<answer>, ""]}, open: {lit: <opens>}}, diagnostics: none}
