name: wake on a key
example: wake-on-key
setup:
  - run: 1ms
cases:
  - name: it sleeps with its oscillator stopped
    steps:
      - expect: {state: stopped, pins: {PA7: 1}, for: 1min}

  - name: a key lights the lamp for about half a second
    seeds: 3
    steps:
      - device: {key: {pressed: true}}
      - wait: {pin: PA7, level: 0, within: 10ms}
      - run: 40ms
      - device: {key: {pressed: false}}
      - expect: {pins: {PA7: 0}, for: 400ms}
      - wait: {pin: PA7, level: 1, within: 150ms}
      - run: 1ms
      - expect: {state: stopped, diagnostics: none}
