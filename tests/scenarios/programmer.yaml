name: EPROM programmer
example: programmer
cases:
  - name: the bootstrap ROM copies the 2716 and verifies it
    steps:
      - run: 1s
      - expect: {device: {programmed: {lit: false}, verified: {lit: false}}}
      - run: 4s
      - expect: {device: {programmed: {lit: true}, verified: {lit: true}}}
      # The start of blink.asm (clr PORTA, lda #1, sta DDRA), and its reset vector.
      - expect: {memory: {0x100: 3F00 A601 B704, 0x7FE: 0100}}
