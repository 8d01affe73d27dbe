-- SPDX-License-Identifier: GPL-2.0
--
-- A Wireshark dissector for the SERCOS II telegrams that 'sercos trace --pcapng' writes.
-- Documentation/recording.rst has the format of a packet.

local sercos = Proto("sercos2", "SERCOS II")

local VERSION = 1
local HEAD_BYTES = 13
local MST, AT, MDT, LAYOUT = 0, 1, 2, 3
local BROADCAST = 255
local OPEN, ATTRIBUTE, VALUE = 1, 3, 7
local SIGNED = 2

local kinds = { [MST] = "MST", [AT] = "AT", [MDT] = "MDT", [LAYOUT] = "Layout" }
local results = { [0] = "sound", "missing", "damaged", "of the wrong length", "at the wrong time" }
local elements = {
	[0] = "close", "IDN", "name", "attribute", "unit", "minimum", "maximum", "value",
}
local states = { [0] = "not ready", "ready for power", "power on, no torque", "operating" }

local function flag(name, label, mask)
	return ProtoField.bool("sercos2." .. name, label, 16, nil, mask)
end

local function bits(name, label, mask, names)
	return ProtoField.uint16("sercos2." .. name, label, base.DEC, names, mask)
end

local control_fields = {
	flag("control.on", "Drive on", 0x8000),
	flag("control.enable", "Enable", 0x4000),
	flag("control.run", "Run", 0x2000),
	flag("control.mode_high", "Operation mode, bit 2", 0x0800),
	flag("control.sync", "Synchronisation", 0x0400),
	bits("control.mode", "Operation mode", 0x0300),
	flag("control.rt2", "Real-time bit 2", 0x0080),
	flag("control.rt1", "Real-time bit 1", 0x0040),
	bits("control.element", "Element", 0x0038, elements),
	flag("control.last", "Last word", 0x0004),
	flag("control.write", "Write", 0x0002),
	flag("control.handshake", "Handshake", 0x0001),
}

local status_fields = {
	bits("status.state", "State", 0xc000, states),
	flag("status.class1", "Class 1 error", 0x2000),
	flag("status.class2", "Class 2 changed", 0x1000),
	flag("status.class3", "Class 3 changed", 0x0800),
	bits("status.mode", "Operation mode", 0x0700),
	flag("status.rt2", "Real-time bit 2", 0x0080),
	flag("status.rt1", "Real-time bit 1", 0x0040),
	flag("status.command", "Procedure command changed", 0x0020),
	flag("status.following", "Following the commands", 0x0008),
	flag("status.error", "Service error", 0x0004),
	flag("status.busy", "Busy", 0x0002),
	flag("status.handshake", "Handshake", 0x0001),
}

local field = {
	version = ProtoField.uint8("sercos2.version", "Format version"),
	kind = ProtoField.uint8("sercos2.kind", "Telegram", base.DEC, kinds),
	phase = ProtoField.uint8("sercos2.phase", "Phase"),
	result = ProtoField.uint8("sercos2.result", "Received", base.DEC, results),
	cycle = ProtoField.uint64("sercos2.cycle", "Cycle"),
	address = ProtoField.uint8("sercos2.address", "Address"),
	drive = ProtoField.uint8("sercos2.drive", "Drive"),
	name = ProtoField.string("sercos2.name", "Name"),
	control = ProtoField.uint16("sercos2.control", "Control word", base.HEX),
	status = ProtoField.uint16("sercos2.status", "Status word", base.HEX),
	word = ProtoField.uint16("sercos2.word", "Service word", base.HEX),
	idn = ProtoField.string("sercos2.service.idn", "IDN"),
	step = ProtoField.string("sercos2.service.step", "Step"),
	value = ProtoField.int64("sercos2.service.value", "Value"),
	bytes = ProtoField.string("sercos2.service.bytes", "All bytes"),
	code = ProtoField.uint16("sercos2.service.code", "Error code", base.HEX),
	cyclic = ProtoField.string("sercos2.cyclic.idn", "Cyclic IDN"),
	counts = ProtoField.int64("sercos2.cyclic.value", "Counts"),
	data = ProtoField.bytes("sercos2.data", "Data"),
}

local all_fields = {}
for _, list in ipairs({ control_fields, status_fields, field }) do
	for _, one in pairs(list) do
		table.insert(all_fields, one)
	end
end
sercos.fields = all_fields

local expert_lost = ProtoExpert.new("sercos2.lost", "The telegram was lost",
	expert.group.SEQUENCE, expert.severity.WARN)
local expert_refused = ProtoExpert.new("sercos2.refused", "The drive refused the access",
	expert.group.RESPONSE_CODE, expert.severity.NOTE)
local expert_malformed = ProtoExpert.new("sercos2.malformed", "The packet cannot be read",
	expert.group.MALFORMED, expert.severity.ERROR)
sercos.experts = { expert_lost, expert_refused, expert_malformed }

-- Wireshark goes through a file in order only once. What that pass learns is kept by frame.
local layout, talks, layout_of, steps_of

function sercos.init()
	layout, talks, layout_of, steps_of = { drives = {} }, {}, {}, {}
end

-- Without a bit library, as each version of Lua has another.
local function part(word, lowest, width)
	return math.floor(word / 2 ^ lowest) % math.floor(2 ^ width)
end

local function idn_name(idn)
	return string.format("%s-%d-%04d", part(idn, 15, 1) == 1 and "P" or "S", part(idn, 12, 3),
		part(idn, 0, 12))
end

local function drive_name(frame, address)
	local drive = layout_of[frame][address]

	if drive and drive.name ~= "" then
		return string.format("%d (%s)", address, drive.name)
	end
	return tostring(address)
end

local function read_items(data, offset, count)
	local items = {}

	for i = 1, count do
		local entry = data(offset + 8 * (i - 1), 8)

		items[i] = {
			idn = idn_name(entry(0, 2):le_uint()),
			size = entry(2, 1):uint(),
			offset = entry(3, 1):uint(),
			signed = part(entry(4, 4):le_uint(), 20, 3) == SIGNED,
		}
	end
	return items
end

local function read_layout(data)
	local name_bytes, feedbacks, commands = data(1, 1):uint(), data(2, 1):uint(), data(3, 1):uint()
	local name_at = 6 + 8 * (feedbacks + commands)

	return {
		serial = data(0, 1):uint(),
		offset = data(4, 2):le_uint(),
		feedback = read_items(data, 6, feedbacks),
		command = read_items(data, 6 + 8 * feedbacks, commands),
		name = name_bytes > 0 and data(name_at, name_bytes):string(ENC_UTF_8) or "",
	}
end

local function dissect_layout(data, pinfo, tree, address)
	local drive = read_layout(data)

	if not pinfo.visited then
		if layout.serial ~= drive.serial then
			layout = { serial = drive.serial, drives = {} }
		end
		layout.drives[address] = drive
		layout_of[pinfo.number] = layout.drives
	end

	tree:add(field.drive, address):set_generated()
	tree:add(field.name, data, drive.name)
	for _, direction in ipairs({ "feedback", "command" }) do
		for _, item in ipairs(drive[direction]) do
			tree:add(field.cyclic, data, item.idn)
				:append_text(string.format(" (%s, %d bytes)", direction, item.size))
		end
	end
	return "Layout of drive " .. drive_name(pinfo.number, address)
end

-- A step begins when the master inverts its handshake bit.
local function follow_mdt(address, phase, control, word)
	local talk = talks[address] or { words = {} }
	local handshake, element = part(control, 0, 1), part(control, 3, 3)
	local is_new = phase > 1 and talk.handshake and talk.handshake ~= handshake

	talks[address], talk.handshake = talk, handshake
	if element == 0 then
		talk.step = nil
	end
	if not is_new then
		return nil
	end
	if element ~= talk.element or element == OPEN then
		talk.words = {}
	end
	talk.element = element
	if element == 0 then
		return { text = "close" }
	end
	if element == OPEN then
		talk.idn = idn_name(word)
	end

	local verb = element == OPEN and "open" or part(control, 1, 1) == 1 and "write" or "read"
	local what = (element == OPEN or element == VALUE) and "" or elements[element] .. " of "

	talk.step = {
		idn = talk.idn,
		text = string.format("%s %s%s", verb, what, talk.idn or "an unknown IDN"),
		sent = verb == "write" and word or nil,
		last = part(control, 2, 1) == 1,
	}
	return { idn = talk.idn, text = talk.step.text .. (talk.step.sent and
		string.format(": 0x%04X", word) or "") }
end

local function whole_element(talk, outcome)
	local words, bytes = talk.words, {}

	talk.words = {}
	if #words <= 2 then
		outcome.value = words[1] + 0x10000 * (words[2] or 0)
		return string.format(talk.element == ATTRIBUTE and " = 0x%08X" or " = %.0f",
			outcome.value)
	end
	for i, word in ipairs(words) do
		bytes[i] = string.format("%02x%02x", part(word, 0, 8), part(word, 8, 8))
	end
	outcome.bytes = table.concat(bytes)
	return string.format(": %d bytes", 2 * #words)
end

-- It ends when the drive's handshake bit agrees, and the drive is not busy.
local function follow_at(address, status, word)
	local talk = talks[address]
	local step = talk and talk.step

	if not step or part(status, 0, 1) ~= talk.handshake or part(status, 1, 1) == 1 then
		return nil
	end

	local outcome = { idn = step.idn, text = step.text }

	talk.step = nil
	if part(status, 2, 1) == 1 then
		talk.words = {}
		outcome.code = word
		outcome.text = string.format("%s: refused with 0x%04X", step.text, word)
	elseif talk.element == OPEN then
		outcome.text = string.format("%s: status 0x%04X", step.text, word)
	else
		table.insert(talk.words, step.sent or word)
		outcome.text = step.text .. (step.last and whole_element(talk, outcome) or
			string.format(": 0x%04X", step.sent or word))
	end
	return outcome
end

local function add_step(tree, range, step)
	tree:add(field.step, range, step.text):set_generated()
	if step.idn then
		tree:add(field.idn, range, step.idn):set_generated()
	end
	if step.value then
		tree:add(field.value, range, Int64.new(step.value)):set_generated()
	end
	if step.bytes then
		tree:add(field.bytes, range, step.bytes):set_generated()
	end
	if step.code then
		tree:add(field.code, range, step.code):add_proto_expert_info(expert_refused)
	end
end

local function add_cyclic(tree, data, items)
	for _, item in ipairs(items) do
		local range = data(4 + item.offset, item.size)
		local counts = item.size == 8 and range:le_int64() or
			Int64.new(item.signed and range:le_int() or range:le_uint())

		tree:add(field.cyclic, range, item.idn):append_text(" = " .. tostring(counts))
			:add(field.counts, range, counts)
	end
end

-- One drive's part of a telegram. Returns its service step in words, if it has one.
local function dissect_record(data, pinfo, tree, packet, address)
	local frame, is_mdt = pinfo.number, packet.kind == MDT
	local first, word = data(0, 2), data(2, 2)
	local drive = packet.phase >= 3 and layout_of[frame][address]
	local record = tree:add(field.drive, data(0, 4), address)
	local header = record:add_le(is_mdt and field.control or field.status, first)

	record:set_text("Drive " .. drive_name(frame, address))
	for _, one in ipairs(is_mdt and control_fields or status_fields) do
		header:add_le(one, first)
	end
	record:add_le(field.word, word)

	if not pinfo.visited then
		local step

		if is_mdt then
			step = follow_mdt(address, packet.phase, first:le_uint(), word:le_uint())
		else
			step = follow_at(address, first:le_uint(), word:le_uint())
		end
		if step then
			steps_of[frame] = steps_of[frame] or {}
			steps_of[frame][address] = step
		end
	end

	local step = steps_of[frame] and steps_of[frame][address]

	if step then
		add_step(record, word, step)
	end
	if drive then
		add_cyclic(record, data, is_mdt and drive.command or drive.feedback)
	end
	return step and step.text
end

local function dissect_broadcast(data, pinfo, tree, packet)
	local drives, addresses, steps = layout_of[pinfo.number], {}, {}

	for address in pairs(drives) do
		table.insert(addresses, address)
	end
	if #addresses == 0 then
		tree:add(field.data, data)
	end
	table.sort(addresses, function(a, b) return drives[a].offset < drives[b].offset end)

	for _, address in ipairs(addresses) do
		local step = dissect_record(data(drives[address].offset), pinfo, tree, packet, address)

		if step then
			table.insert(steps, string.format("%s: %s", drive_name(pinfo.number, address), step))
		end
	end
	return #steps > 0 and table.concat(steps, "; ") or nil
end

local function dissect_telegram(buffer, pinfo, tree, packet)
	local data = buffer:len() > HEAD_BYTES and buffer(HEAD_BYTES)
	local party = packet.address == BROADCAST and "all" or drive_name(pinfo.number, packet.address)
	local summary = string.format("CP%d %s", packet.phase, kinds[packet.kind])
	local steps

	pinfo.cols.src = packet.kind == AT and party or "master"
	pinfo.cols.dst = packet.kind == AT and "master" or party
	if packet.kind == MST and packet.phase == 0 and not pinfo.visited then
		talks = {}
	elseif packet.kind == MDT and packet.address == BROADCAST and data then
		steps = dissect_broadcast(data, pinfo, tree, packet)
	elseif packet.kind ~= MST and data then
		steps = dissect_record(data, pinfo, tree, packet, packet.address)
	end

	if packet.result ~= 0 then
		tree:add_proto_expert_info(expert_lost)
		summary = string.format("%s [%s]", summary, results[packet.result] or "lost")
	end
	return steps and summary .. ": " .. steps or summary
end

function sercos.dissector(buffer, pinfo, root)
	local tree = root:add(sercos, buffer())

	pinfo.cols.protocol = "SERCOS II"
	if buffer:len() < HEAD_BYTES or buffer(0, 1):uint() ~= VERSION or
		not kinds[buffer(1, 1):uint()] then
		tree:add_proto_expert_info(expert_malformed)
		return
	end

	local packet = {
		kind = buffer(1, 1):uint(),
		phase = buffer(2, 1):uint(),
		result = buffer(3, 1):uint(),
		address = buffer(12, 1):uint(),
	}

	for i, name in ipairs({ "version", "kind", "phase", "result" }) do
		tree:add(field[name], buffer(i - 1, 1))
	end
	tree:add_le(field.cycle, buffer(4, 8))
	tree:add(field.address, buffer(12, 1))

	layout_of[pinfo.number] = layout_of[pinfo.number] or layout.drives
	if packet.kind == LAYOUT then
		pinfo.cols.info = dissect_layout(buffer(HEAD_BYTES), pinfo, tree, packet.address)
	else
		pinfo.cols.info = dissect_telegram(buffer, pinfo, tree, packet)
	end
end
