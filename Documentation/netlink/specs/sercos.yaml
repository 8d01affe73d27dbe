# SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause)

name: sercos
protocol: genetlink
uapi-header: linux/sercos_netlink.h

doc: |
  Control of SERCOS II rings: phases, the service channel and status. The
  cycle itself runs through /dev/sercosN. The family exists in the initial
  network namespace only.

  Anyone may use ring-get and drive-get. Every other operation needs
  access-fd, or CAP_SYS_RAWIO.

  Operations that reach a drive take time. Sending one returns at once; its
  reply and its acknowledgement arrive when it has ended, so a socket can be
  polled. A process can have 512 under way. The acknowledgement is sent even
  without NLM_F_ACK. Closing the socket cancels them. One that fails sends a
  reply that holds only id and failure, then the error with a sentence in the
  extended acknowledgement.

  Times are in microseconds unless stated. t1 to t4 count from the end of the
  MST.

definitions:
  -
    type: const
    name: max-name
    value: 31
  -
    type: const
    name: max-data
    value: 65532
  -
    type: const
    name: max-chunk
    value: 32768
  -
    type: const
    name: max-setting-items
    value: 1024
  -
    type: const
    name: max-settings
    value: 8192
  -
    type: const
    name: max-settings-size
    value: 67108864
  -
    type: const
    name: max-fibre-length
    value: 250
  -
    type: enum
    name: element
    doc: the parts of an IDN
    value-start: 1
    entries:
      -
        name: status
        doc: the data status, which opening the IDN returns
      -
        name: name
        doc: text
      -
        name: attribute
        doc: 32 bits that give size, type and write protection
      -
        name: unit
        doc: text
      -
        name: minimum
        doc: least value of one item
      -
        name: maximum
        doc: greatest value of one item
      -
        name: data
        doc: the operation data
  -
    type: enum
    name: action
    doc: what to do with a procedure command
    value-start: 1
    entries:
      -
        name: run
        doc: start it, wait for its end, and cancel it
      -
        name: start
        doc: set and enable it; also resumes an interrupted one
      -
        name: wait
        doc: wait for its end, and leave it set
      -
        name: interrupt
        doc: leave it set, but not enabled
      -
        name: cancel
        doc: clear it
  -
    type: enum
    name: stop
    doc: why the kernel stopped a drive
    value-start: 1
    entries:
      -
        name: watchdog
        doc: the owner missed too many cycles in a row
      -
        name: owner-gone
        doc: the owner closed or released the ring
      -
        name: max-step
        doc: a position command was too far from the last
      -
        name: class1
        doc: the drive reported a class 1 error
      -
        name: dropped
        doc: the drive switched its torque off unasked
      -
        name: lost
        doc: two of its ATs in a row were lost
      -
        name: other-drive
        doc: another drive was stopped by a fault
      -
        name: ring-down
        doc: the ring left CP4, or was asked to
      -
        name: mode
        doc: the telegrams lack what the operation mode needs
      -
        name: max-speed
        doc: a velocity command was past max-speed
      -
        name: max-torque
        doc: a torque command was past max-torque
      -
        name: position-limit
        doc: a command, or the axis, went past min-position or max-position
  -
    type: enum
    name: limit
    doc: what a limit of a drive bounds
    entries:
      -
        name: max-step
        doc: the change of the position command in a cycle
      -
        name: max-speed
        doc: velocity commands, and that change too
      -
        name: max-torque
        doc: torque commands
      -
        name: min-position
        doc: positions, from below
      -
        name: max-position
        doc: positions, from above
  -
    type: enum
    name: limit-unit
    doc: the unit of a limit
    entries:
      -
        name: counts
        doc: those of the drive, for any quantity
      -
        name: mm
        doc: millimetres
      -
        name: inch
        doc: inches
      -
        name: degree
        doc: degrees
      -
        name: rev
        doc: turns
      -
        name: mm-per-s
        doc: millimetres a second
      -
        name: mm-per-min
        doc: millimetres a minute
      -
        name: inch-per-s
        doc: inches a second
      -
        name: inch-per-min
        doc: inches a minute
      -
        name: degree-per-s
        doc: degrees a second
      -
        name: rev-per-s
        doc: turns a second
      -
        name: rpm
        doc: turns a minute
      -
        name: percent
        doc: of the rated torque
      -
        name: nm
        doc: newton metres
      -
        name: newton
        doc: newtons
  -
    type: enum
    name: fault
    doc: why a ring stopped by itself
    value-start: 1
    entries:
      -
        name: dark
        doc: two MSTs in a row were lost, and no light came back
      -
        name: mst-lost
        doc: two MSTs in a row were lost, though light came back
      -
        name: host-late
        doc: the watchdog of the card was not served
      -
        name: card
        doc: the card refused its set-up, or does not do as it is told
      -
        name: no-interrupt
        doc: the interrupts of the card stopped coming
      -
        name: gone
        doc: the card reads as all ones
      -
        name: restart
        doc: two MSTs in a row were lost during a reset that can restart the drive
  -
    type: enum
    name: presence
    doc: what a run-up expects of a drive
    entries:
      -
        name: required
        doc: the run-up fails without it
      -
        name: optional
        doc: it is left out if it does not answer
      -
        name: absent
        doc: it is left out without being asked
  -
    type: enum
    name: signal
    doc: what the transmitter sends for a test
    value-start: 1
    entries:
      -
        name: light
        doc: continuous light, to measure power
      -
        name: zeros
        doc: the zero bit stream, to see the shape of the signal
  -
    type: enum
    name: reason
    doc: why an operation failed
    value-start: 1
    entries:
      -
        name: invalid
        doc: the request cannot be right
      -
        name: state
        doc: not possible in the present phase, or during a run-up
      -
        name: cancelled
        doc: cancelled by the caller or by ring-down
      -
        name: ring-open
        doc: the MST does not come back
      -
        name: ring-fault
        doc: the ring stopped meanwhile
      -
        name: missing
        doc: drives did not answer
      -
        name: duplicate
        doc: several drives answer to one address
      -
        name: no-fit
        doc: the telegrams do not fit into the cycle
      -
        name: refused
        doc: the drive answered with an error code
      -
        name: handshake
        doc: the drive did not take a step within 10 cycles
      -
        name: busy
        doc: the drive stayed busy
      -
        name: protocol
        doc: the answer of the drive makes no sense
      -
        name: command-failed
        doc: a procedure command ended with an error
      -
        name: command-timeout
        doc: a procedure command did not end in time
      -
        name: value
        doc: a value does not suit the attribute of its IDN
      -
        name: still-faulty
        doc: a reset did not clear the error, or the drive still brakes
      -
        name: gone
        doc: the card was removed
      -
        name: restarted
        doc: the reset restarted the drive; run the ring up again
      -
        name: no-sync
        doc: the ring does not get in step with the sync input
  -
    type: flags
    name: feature
    doc: how the card is driven
    entries:
      -
        name: dma
        doc: telegrams go by DMA, not through the dual-port RAM
      -
        name: msi
        doc: the interrupt is a message, not a shared line
      -
        name: sync
        doc: the card has sync pins
  -
    type: flags
    name: quirk
    doc: how a drive departs from the standard
    entries:
      -
        name: strict-t1min
        doc: its AT must start later than t1min, not at it
      -
        name: counted-lists
        doc: the length words of a list may count items, not bytes
      -
        name: fixed-layout
        doc: |
          its own parameters choose telegram and mode, not S-0-0016, 24 and 32
      -
        name: one-command
        doc: only one procedure command may be set at a time
      -
        name: reset-restarts
        doc: S-0-0099 may restart it, which breaks the ring
      -
        name: endless-commands
        doc: S-0-0152 and S-0-0170 never finish
      -
        name: hardware-enable
        doc: it faults if enabled while bit 0 of S-0-0182 is 0
      -
        name: staged-enable
        doc: control bit 14 must be set before bits 15 and 13
      -
        name: numbered-errors
        doc: S-0-0129 and S-0-0181 hold a number, not bits
      -
        name: active-feedback
        doc: S-0-0051 shows whichever encoder closes the loop
      -
        name: needs-lists
        doc: S-0-0016 and S-0-0024 must be written for any telegram type
      -
        name: own-resolution
        doc: a turn has S-0-0079 counts in the preferred rotary scaling too
      -
        name: gear-at-motor
        doc: |
          it applies its gear to positions at the motor too, so these have no
          known unit unless S-0-0121 equals S-0-0122
      -
        name: raw-external
        doc: in a linear scaling S-0-0053 counts increments, not lengths

attribute-sets:
  -
    name: sercos
    attributes:
      -
        name: pad
        type: pad
      -
        name: id
        type: u32
        doc: The N of /dev/sercosN.
      -
        name: access-fd
        type: u32
        doc: A descriptor of that device, open for writing.
      -
        name: progress
        type: flag
        doc: Send progress-ntf while this request runs.
      -
        name: failure
        type: nest
        nested-attributes: failure
        doc: What went wrong.
      -
        name: card
        type: string
        doc: Name of the device of the card.
      -
        name: features
        type: u32
        enum: feature
        doc: How the card is driven.
      -
        name: running
        type: flag
        doc: The card sends MSTs.
      -
        name: changing
        type: flag
        doc: A run-up, scan or step down is under way.
      -
        name: phase
        type: u8
        doc: The phase in force (0 if not running), or the one to stop at.
        checks:
          max: 4
      -
        name: fault
        type: u32
        enum: fault
        doc: Why the ring stopped by itself. Kept until the next run-up.
      -
        name: cycle
        type: u64
        doc: MSTs since the run-up began in CP0.
      -
        name: generation
        type: u32
        doc: As in the process image.
      -
        name: owner
        type: u32
        doc: |
          Process id of the owner, 0 if the receiver cannot see it. Absent if
          there is no owner.
      -
        name: missed
        type: u64
        doc: Cycles since the run-up without a commit in time.
      -
        name: mst-errors
        type: u64
        doc: MSTs since CP0 ended that did not come back.
      -
        name: mdt-errors
        type: u64
        doc: MDTs since CP0 ended that did not come back.
      -
        name: baud
        type: u8
        doc: 2, 4, 8 or 16 Mbit/s.
      -
        name: cycle-time
        type: u32
        doc: |
          Of CP3 and CP4, in ns. 62500, 125000, or a multiple of 250000 up to
          65 ms.
      -
        name: watchdog
        type: u16
        doc: Commits missed in a row that stop the drives. Default 3.
        checks:
          min: 1
          max: 1000
      -
        name: busy-timeout
        type: u32
        doc: How many ms a drive may stay busy. Default 2000.
        checks:
          min: 1
          max: 600000
      -
        name: margin
        type: u16
        doc: Time added to each gap between telegrams.
      -
        name: window
        type: u16
        doc: |
          Time from the end of the last AT to the MDT. In a request, the least
          that will do.
      -
        name: t2
        type: u16
        doc: Start of the MDT.
      -
        name: t3
        type: u16
        doc: When commands take effect. Default as late as possible.
        checks:
          min: 1
      -
        name: t4
        type: u16
        doc: When feedback is captured. Default as late as possible.
      -
        name: mdt-length
        type: u16
        doc: Bytes in the data field of the MDT.
      -
        name: drive-count
        type: u8
        doc: Drives configured, or found by the last scan.
      -
        name: drive
        type: nest
        multi-attr: true
        nested-attributes: drive
        doc: One drive. Their order is that of the process image.
      -
        name: setting
        type: nest
        multi-attr: true
        nested-attributes: setting
        doc: |
          A start-up value. Those of a drive are written in this order. A
          message has up to max-settings. Those of a ring come to at most
          max-settings-size bytes, where each counts 64, its data or text, and
          32 for each number.
      -
        name: address
        type: u8
        doc: Address of a drive.
        checks:
          min: 1
          max: 254
      -
        name: idn
        type: u16
        doc: Bit 15 is set for P, 14-12 are the set, 11-0 the block.
      -
        name: element
        type: u8
        enum: element
        doc: Default data.
      -
        name: attribute
        type: u32
        doc: Attribute of the IDN. Giving it in a request saves reading it.
      -
        name: data
        type: binary
        multi-attr: true
        doc: |
          The value as on the wire, little-endian, without the two length
          words of a list. A long one is split over several attributes;
          max-data bytes in all.
        checks:
          max-len: 32768
      -
        name: max-length
        type: u16
        doc: Bytes that a list or text can hold.
      -
        name: data-status
        type: u16
        doc: |
          Of a procedure command, bit 0 is set, 1 enabled, 2 not finished, 3
          error.
      -
        name: action
        type: u32
        enum: action
        doc: Default run.
      -
        name: timeout
        type: u32
        doc: How many ms to wait for a procedure command. Default 200000.
        checks:
          min: 1
          max: 86400000
      -
        name: request
        type: u32
        doc: Sequence number of a request that was sent on this socket.
      -
        name: stage
        type: string
        doc: What a long request is doing, in words.
      -
        name: done
        type: u32
        doc: Units of the stage that are done.
      -
        name: total
        type: u32
        doc: Units in the stage; 0 if unknown.
      -
        name: fibre-length
        type: u16
        doc: Metres from the card to the first drive. Default 15.
        checks:
          min: 1
          max: 250
      -
        name: recover
        type: flag
        doc: |
          Once in CP4, run up again unasked after a broken ring is mended or a
          drive is lost. Stops stay in force until each drive is reset.
      -
        name: signal
        type: u32
        enum: signal
        doc: The test signal that the card sends.
      -
        name: last-fault
        type: u32
        enum: fault
        doc: |
          The fault that ended the last stay in CP3 or CP4. Present once a
          run-up has collected the interface-status of each drive.
      -
        name: follow
        type: flag
        doc: |
          From CP3 on, keep in step with the sync input of the card. A run-up
          waits for that.
      -
        name: in-step
        type: flag
        doc: The last MST was in step with the sync input.
      -
        name: latency-max
        type: u64
        doc: |
          The longest time from an interrupt to the wake-up of the owner, in ns,
          since the last claim or run-up. Absent until it has been woken.
      -
        name: latency-mean
        type: u64
        doc: The mean of those times.
      -
        name: margin-min
        type: s64
        doc: |
          The least time from a commit to its deadline, in ns, likewise; negative
          if one was late.
      -
        name: settings-ahead
        type: u32
        doc: |
          How many setting attributes ring-settings has sent before this
          message. With 0, the default, any such are dropped; any other number
          must be right.
  -
    name: drive
    attributes:
      -
        name: pad
        type: pad
      -
        name: address
        type: u8
        doc: Required.
        checks:
          min: 1
          max: 254
      -
        name: name
        type: string
        doc: Printable UTF-8. Optional.
        checks:
          max-len: 31
      -
        name: telegram
        type: u16
        doc: S-0-0015, one of 0 to 7 and 11 to 13. Required.
      -
        name: command
        type: nest
        multi-attr: true
        nested-attributes: field
        doc: An IDN in the MDT. A request gives them for telegram 7 only.
      -
        name: feedback
        type: nest
        multi-attr: true
        nested-attributes: field
        doc: An IDN in the AT, likewise.
      -
        name: primary-mode
        type: u16
        doc: Written to S-0-0032 if given.
      -
        name: secondary-mode-1
        type: u16
        doc: Written to S-0-0033 if given.
      -
        name: secondary-mode-2
        type: u16
        doc: Written to S-0-0034 if given.
      -
        name: secondary-mode-3
        type: u16
        doc: Written to S-0-0035 if given.
      -
        name: max-step
        type: u32
        doc: |
          Most counts that the position command may change in a cycle. The
          default comes from the scaling of the drive.
        checks:
          min: 1
          max: 2147483647
      -
        name: index
        type: u8
        doc: Place in the process image.
      -
        name: present
        type: flag
        doc: The drive answers.
      -
        name: enabled
        type: flag
        doc: It was asked to be on, and is operating.
      -
        name: fault
        type: flag
        doc: |
          It reports a class 1 error, is lost, or was stopped; it needs a
          reset.
      -
        name: stop
        type: u32
        enum: stop
        doc: Why the kernel stopped it. Absent after a reset.
      -
        name: control
        type: u16
        doc: The control word, without the service channel bits.
      -
        name: status
        type: u16
        doc: The last valid status word.
      -
        name: at-errors
        type: u64
        doc: ATs lost or damaged in CP3 and CP4.
      -
        name: t1
        type: u16
        doc: Start of its AT. Absent until the slots are planned.
      -
        name: record
        type: u16
        doc: S-0-0009, the position of its record in the MDT.
      -
        name: t1min
        type: u16
        doc: S-0-0003 as read.
      -
        name: tatmt
        type: u16
        doc: S-0-0004 as read.
      -
        name: t5
        type: u16
        doc: S-0-0005 as read.
      -
        name: tmtsy
        type: u16
        doc: S-0-0088 as read.
      -
        name: tmtsg
        type: u16
        doc: S-0-0090 as read.
      -
        name: modulo
        type: u32
        doc: S-0-0103, if the position command is modulo.
      -
        name: model
        type: string
        doc: |
          The entry of the quirk table. By default that which matches
          S-0-0140; absent if none does.
        checks:
          max-len: 15
      -
        name: quirks
        type: u32
        enum: quirk
        doc: Those in force, once the drive has been identified in CP2.
      -
        name: quirks-on
        type: u32
        enum: quirk
        doc: Added to those of the model.
      -
        name: quirks-off
        type: u32
        enum: quirk
        doc: Taken from those of the model.
      -
        name: grid
        type: u16
        doc: |
          t3 and t4 must be multiples of this. The default comes from the
          model.
        checks:
          min: 1
          max: 1000
      -
        name: command-timeout
        type: u32
        doc: How many ms a command of the run-up may take. Default 200000.
        checks:
          min: 1
          max: 86400000
      -
        name: identity
        type: binary
        doc: |
          S-0-0140 as the drive sent it. In a request, the run-up fails before
          its first write unless the drive has the same, but for letter case
          and blanks at the ends.
        checks:
          max-len: 32
      -
        name: interface-status
        type: u16
        doc: |
          S-0-0014 from before the reset of the last run-up, if the drive had
          a class 1 error then.
      -
        name: presence
        type: u32
        enum: presence
        doc: Default required.
      -
        name: left-out
        type: flag
        doc: The ring runs without it. It keeps its place in the image.
      -
        name: independent
        type: flag
        doc: A fault of this drive does not stop the others.
      -
        name: toggle-sync
        type: flag
        doc: From CP3 on, the kernel toggles control bit 10 in every cycle.
      -
        name: limit
        type: nest
        multi-attr: true
        nested-attributes: bound
        doc: |
          In a request, at most one of each kind. The kernel turns them into
          counts in CP3, and reports those in max-step and the next four.
      -
        name: max-speed
        type: u32
        doc: Most counts of a velocity command. Absent if there is no limit.
      -
        name: max-torque
        type: u32
        doc: Most counts of a torque command. Absent if there is no limit.
      -
        name: min-position
        type: s32
        doc: The lowest position, in counts. Absent if there is no limit.
      -
        name: max-position
        type: s32
        doc: The highest position, in counts. Absent if there is no limit.
      -
        name: unguarded-modes
        type: u8
        doc: |
          A bit for each operation mode in which the drive may move by
          something that the kernel does not check. Known from CP4 on.
  -
    name: bound
    attributes:
      -
        name: limit
        type: u32
        enum: limit
        doc: What it bounds. Default max-step.
      -
        name: unit
        type: u32
        enum: limit-unit
        doc: Default counts.
      -
        name: number
        type: nest
        nested-attributes: number
        doc: Required, with a magnitude. Only a position may be 0 or negative.
      -
        name: line
        type: u32
        doc: Where it came from; given back in a failure.
  -
    name: field
    attributes:
      -
        name: idn
        type: u16
        doc: Required.
      -
        name: size
        type: u8
        doc: 2, 4 or 8 bytes. If a request gives it, the drive must agree.
      -
        name: offset
        type: u8
        doc: In the data of the process image.
      -
        name: attribute
        type: u32
        doc: As read from the drive. Absent until then.
  -
    name: setting
    attributes:
      -
        name: address
        type: u8
        doc: Required.
        checks:
          min: 1
          max: 254
      -
        name: idn
        type: u16
        doc: Required.
      -
        name: line
        type: u32
        doc: Where it came from; returned in a failure.
      -
        name: data
        type: binary
        doc: |
          The value as on the wire. If absent, the attribute of the IDN picks
          text or number.
        checks:
          max-len: 32768
      -
        name: text
        type: binary
        doc: The value, if the IDN is a text.
        checks:
          max-len: 4096
      -
        name: number
        type: nest
        multi-attr: true
        nested-attributes: number
        doc: |
          The value, or up to max-setting-items items of a list. With neither
          text nor number, an empty list; with text alone, a value that is no
          number.
      -
        name: unless-equal
        type: flag
        doc: |
          Pass it over if the drive has this value already, or if the IDN is
          no setting: read-only, a procedure command, a signal of the drive's
          make such as its brake's release, or its way to set a mode that is given.
      -
        name: with-lengths
        type: flag
        doc: If the IDN is a list, data begins with its two length words.
      -
        name: continued
        type: flag
        doc: |
          This takes the place of the setting before it, which has the same
          address and IDN and max-chunk bytes of data. Its data follows those.
  -
    name: number
    attributes:
      -
        name: pad
        type: pad
      -
        name: magnitude
        type: u64
        doc: |
          The digits without sign and point. Absent if only floating point can
          hold the number.
      -
        name: places
        type: u8
        doc: How many of the digits follow the point.
        checks:
          max: 19
      -
        name: negative
        type: flag
        doc: The number is below zero.
      -
        name: raw
        type: flag
        doc: The magnitude is a bit pattern, not scaled by the attribute.
      -
        name: ieee32
        type: u32
        doc: The number in single precision, if it fits.
      -
        name: ieee64
        type: u64
        doc: The number in double precision.
  -
    name: failure
    attributes:
      -
        name: reason
        type: u32
        enum: reason
        doc: Always present.
      -
        name: address
        type: u8
        doc: The drive concerned.
      -
        name: idn
        type: u16
        doc: The IDN concerned.
      -
        name: code
        type: u16
        doc: The service channel error code of the drive.
      -
        name: data-status
        type: u16
        doc: Of a procedure command that failed.
      -
        name: line
        type: u32
        doc: Of the start-up value concerned.
      -
        name: bad-idn
        type: u16
        multi-attr: true
        doc: From S-0-0021 or S-0-0022, up to 64.
      -
        name: diagnostic
        type: binary
        doc: S-0-0095 as the drive sent it, up to 200 bytes.
      -
        name: missing
        type: u8
        multi-attr: true
        doc: A configured address that did not answer.
      -
        name: unexpected
        type: u8
        multi-attr: true
        doc: An address that answered but is not configured.
      -
        name: shortfall
        type: u32
        doc: By how much the cycle is too short.
      -
        name: shortest-cycle
        type: u32
        doc: The shortest cycle-time that fits. Absent if none does.

operations:
  list:
    -
      name: ring-get
      doc: |
        The state of a ring. t2, t3, t4, window and mdt-length are absent
        until the slots are planned.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
        reply: &ring-get-reply
          attributes:
            - id
            - card
            - features
            - running
            - changing
            - phase
            - fault
            - cycle
            - generation
            - owner
            - missed
            - mst-errors
            - mdt-errors
            - baud
            - cycle-time
            - watchdog
            - busy-timeout
            - window
            - t2
            - t3
            - t4
            - mdt-length
            - drive-count
            - fibre-length
            - recover
            - signal
            - last-fault
            - follow
            - in-step
            - latency-max
            - latency-mean
            - margin-min
      dump:
        reply: *ring-get-reply
    -
      name: ring-add-ntf
      doc: A card has appeared.
      notify: ring-get
      mcgrp: monitor
    -
      name: ring-del-ntf
      doc: A card has gone.
      notify: ring-get
      mcgrp: monitor
    -
      name: ring-change-ntf
      doc: The phase has changed, or the ring has started or stopped.
      notify: ring-get
      mcgrp: monitor
    -
      name: ring-up
      doc: |
        Replace the configuration and run the ring up from CP0 to phase
        (default 4). baud, cycle-time and a drive are required. Refused while
        a drive is enabled, and while another file than access-fd owns the
        ring. After a failure the ring stays in the phase it reached.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
            - access-fd
            - progress
            - phase
            - baud
            - cycle-time
            - watchdog
            - busy-timeout
            - margin
            - window
            - t3
            - t4
            - drive
            - setting
            - fibre-length
            - recover
            - follow
            - settings-ahead
        reply:
          attributes:
            - id
            - phase
            - failure
    -
      name: ring-phase-set
      doc: |
        Go on to a higher phase, or stop the drives and go to a lower one by
        way of CP0. A ring without a configuration takes the drives that it
        finds, and goes no further than CP2.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
            - access-fd
            - progress
            - phase
        reply:
          attributes:
            - id
            - phase
            - failure
    -
      name: ring-down
      doc: |
        Cancel a run-up, stop the drives under control, announce CP0 and
        switch the card off. The configuration is kept.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
            - access-fd
            - progress
        reply:
          attributes:
            - id
            - phase
            - failure
    -
      name: ring-scan
      doc: |
        From CP0, ask every address, and leave the ring in CP2 with the drives
        that answered. baud defaults to the last one used, else 4. Refused in
        CP3 and CP4.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
            - access-fd
            - progress
            - baud
        reply:
          attributes:
            - id
            - phase
            - baud
            - drive
            - failure
    -
      name: drive-get
      doc: The state of one drive, or of all on a ring.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
            - address
        reply: &drive-get-reply
          attributes:
            - id
            - generation
            - drive
      dump:
        request:
          attributes:
            - id
        reply: *drive-get-reply
    -
      name: drive-change-ntf
      doc: |
        A drive has been stopped, lost or reset, or reports a class 1 error.
      notify: drive-get
      mcgrp: monitor
    -
      name: drive-reset
      doc: |
        Run S-0-0099 and, if the drive then reports no error, allow it to be
        enabled again. Refused while it is enabled.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
            - access-fd
            - progress
            - address
        reply:
          attributes:
            - id
            - address
            - failure
    -
      name: idn-read
      doc: |
        Read one element of an IDN, from CP2 on. The reply has the attribute
        for minimum, maximum and data.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
            - access-fd
            - progress
            - address
            - idn
            - element
            - attribute
        reply:
          attributes:
            - id
            - address
            - idn
            - element
            - attribute
            - data
            - max-length
            - failure
    -
      name: idn-write
      doc: |
        Write one element of an IDN. The kernel adds the length words of a
        list. A write that is cancelled during its last word may have taken
        effect.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
            - access-fd
            - progress
            - address
            - idn
            - element
            - attribute
            - data
        reply:
          attributes:
            - id
            - address
            - idn
            - failure
    -
      name: idn-exec
      doc: |
        Work a procedure command. While it is awaited, other requests to the
        drive go on. A run that fails, times out or is cancelled clears the
        command.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
            - access-fd
            - progress
            - address
            - idn
            - action
            - timeout
        reply:
          attributes:
            - id
            - address
            - idn
            - data-status
            - failure
    -
      name: ring-test-signal
      doc: |
        Stop the ring and send a test signal, until the next run-up, scan or
        ring-down. baud and fibre-length default to the last ones used.
        Refused in CP3 and CP4.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
            - access-fd
            - progress
            - signal
            - baud
            - fibre-length
        reply:
          attributes:
            - id
            - phase
            - failure
    -
      name: request-cancel
      doc: |
        End a request of this socket early, with ECANCELED. A run-up stays in
        the phase it reached. Needs no rights.
      attribute-set: sercos
      do:
        request:
          attributes:
            - request
    -
      name: progress-ntf
      doc: |
        Sent to the requester alone, with the sequence number of its request.
      attribute-set: sercos
      event:
        attributes:
          - id
          - phase
          - stage
          - done
          - total
    -
      name: ring-settings
      doc: |
        Send start-up values ahead of a ring-up on the same socket, where one
        message would not hold them all. The ring is not touched. They are
        dropped if the socket closes or another part of them is refused. Four
        sockets can have values waiting for one ring.
      attribute-set: sercos
      do:
        request:
          attributes:
            - id
            - access-fd
            - progress
            - setting
            - settings-ahead

mcast-groups:
  list:
    -
      name: monitor
