name: traffic lights
example: traffic-lights

# A lamp is lit while its pin is low. The firmware's second is 30 timer periods, or 983 ms.
anchors:
  - &green {PB0: 1, PB1: 1, PB2: 0, PB3: 1}
  - &amber {PB0: 1, PB1: 0, PB2: 1, PB3: 1}

setup:
  - run: 1ms

cases:
  - name: the lights go round by themselves
    steps:
      - expect: {pins: *green, for: 4.8s}
      - wait: {pin: PB1, level: 0, within: 200ms}
      - expect: {pins: *amber, for: 0.9s}
      - wait: {pin: PB0, level: 0, within: 100ms}
      - expect: {pins: {PB0: 0, PB1: 1, PB2: 1, PB3: 1}, for: 2.9s}
      - wait: {pin: PB1, level: 0, within: 100ms}
      - expect: {pins: {PB0: 0, PB1: 0}, for: 0.9s}
      - wait: {pin: PB2, level: 0, within: 100ms}
      - expect: {pins: *green, diagnostics: none}

  - name: the button lets someone cross
    steps:
      - device: {request: {pressed: true}}
      - run: 50ms
      - device: {request: {pressed: false}}
      - wait: {pin: PB1, level: 0, within: 1s}
      - wait: {pin: PB3, level: 0, within: 1s}
      - run: 50ms
      - expect: {device: {red: {lit: true}, walk: {lit: true}, green: {lit: false}}, for: 2.8s}

  - name: show lights the lamps in A
    steps:
      - call: {address: show, registers: {a: 0x02, x: 1}, within: 33ms, max_stack: 4}
      - expect: {pins: *amber, registers: {x: 0}}
