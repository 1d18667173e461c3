setup:
  - run: 5ms

cases:
  - name: it echoes at 9600 baud
    description: The bits of a U alternate, so each low pulse on P24 is one bit long.
    points: 3
    steps:
      - send: U
      - measure: {pin: P24, level: 0, over: 10ms, pulse_width: 104.2us, tolerance: 2%}
      - expect: {serial: {text: U}}

  - name: letters come back as capitals
    points: 2
    steps:
      - send: Hello, 6801!
      - run: 50ms
      - expect: {serial: {text: "HELLO, 6801!"}}

  - name: a line feed follows a carriage return
    points: 2
    steps:
      - send: "OK\r"
      - run: 20ms
      - expect: {serial: {text: "OK\r\n"}}

  - name: only letters change
    points: 2
    hidden: true
    steps:
      - send: {data: 40 41 5A 5B 60 61 7A 7B 7F 00 80 E1 FF}
      - run: 50ms
      - expect: {serial: {data: 40 41 5A 5B 60 41 5A 7B 7F 00 80 E1 FF}}

  - name: it keeps up with a burst
    points: 1
    hidden: true
    seeds: [1]
    steps:
      - send: {text: abcdefghijklmnopqrstuvwxyz0123456789, pace: line}
      - run: 60ms
      - expect: {serial: {text: ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789}, diagnostics: none}
