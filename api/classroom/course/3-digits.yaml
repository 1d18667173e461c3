cases:
  - name: segments knows 0 to 9
    points: 3
    table:
      - {digit: 0, pattern: 0x3F}
      - {digit: 1, pattern: 0x06}
      - {digit: 2, pattern: 0x5B}
      - {digit: 3, pattern: 0x4F}
      - {digit: 4, pattern: 0x66}
      - {digit: 5, pattern: 0x6D}
      - {digit: 6, pattern: 0x7D}
      - {digit: 7, pattern: 0x07}
      - {digit: 8, pattern: 0x7F}
      - {digit: 9, pattern: 0x6F}
    steps: &lookup
      - call: {address: segments, registers: {a: <digit>}, within: 1ms}
      - expect: {registers: {a: <pattern>}}

  - name: segments ignores the high four bits, and keeps X
    points: 2
    table:
      - {a: 0xF2, x: 0x5A, pattern: 0x5B}
      - {a: 0x17, x: 0xA5, pattern: 0x07}
    steps:
      - call: {address: segments, registers: {a: <a>, x: <x>}, within: 1ms}
      - expect: {registers: {a: <pattern>, x: <x>}}

  - name: the display follows the switches
    points: 3
    steps:
      - device: {switches: {closed: [1, 3]}}
      - run: 10ms
      - expect: {pins: {PB0: 1, PB1: 0, PB2: 1, PB3: 1, PB4: 0, PB5: 1, PB6: 1}, for: 5ms}
      - device: {switches: {closed: [2]}}
      - run: 10ms
      - expect: {pins: {PB0: 1, PB1: 1, PB2: 0, PB3: 1, PB4: 1, PB5: 0, PB6: 1}, for: 5ms}

  - name: segments knows A to F
    points: 2
    hidden: true
    table:
      - {digit: 10, pattern: 0x77}
      - {digit: 11, pattern: 0x7C}
      - {digit: 12, pattern: 0x39}
      - {digit: 13, pattern: 0x5E}
      - {digit: 14, pattern: 0x79}
      - {digit: 15, pattern: 0x71}
    steps: *lookup
