-- Fills the empty song in the folder arg[1] and saves it. Each further argument is a preset's label.
-- It gets a bus, which plays the note of ardour_note.lua into its own pair of the master's channels.
local folder, labels = arg[1], { table.unpack(arg, 2) }

AudioEngine:set_backend("None (Dummy)", "", "")
assert(load_session(folder, "song"))
local master = Session:master_out()
master:panner_shell():set_bypassed(true)
-- Strict I/O, or a connection of Ardour's own, would give each bus as many channels as the master.
ARDOUR.config():set_output_auto_connect(ARDOUR.AutoConnectOption.ManualConnect)

local function insert(route, name, kind)
	local plugin = ARDOUR.LuaAPI.new_plugin(Session, name, kind, "")
	assert(not plugin:isnil(), "the scan did not find " .. name)
	assert(route:add_processor_by_index(plugin, 0, nil, true) == 0)
	return plugin:to_insert():plugin(0)
end

local midi, last = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1), ARDOUR.PresentationInfo.max_order
local keys = Session:new_midi_track(midi, midi, false, ARDOUR.PluginInfo(), nil, nil, 1, "keys", last,
	ARDOUR.TrackMode.Normal, false):front()
insert(keys, "One Note", ARDOUR.PluginType.Lua)
local buses = {}
for index, label in ipairs(labels) do
	local bus = Session:new_midi_route(nil, 1, label, false, ARDOUR.PluginInfo(), nil,
		ARDOUR.PresentationInfo.Flag.MidiBus, last):front()
	local plugin = insert(bus, "Sinewright", ARDOUR.PluginType.VST3)
	assert(plugin:load_preset(plugin:preset_by_label(label)), label)
	buses[index] = bus
end

-- After a change of connections, Ardour's audio thread reads every route's ports, and crashes if
-- this thread is adding one. So no connection changes until all the ports are there.
-- The latency of a sound card would put the note behind the song.
master:output():disconnect_all(nil)
for index, bus in ipairs(buses) do
	assert(keys:output():midi(0):connect(bus:input():midi(0):name()) == 0)
	for side = 0, 1 do
		assert(bus:output():audio(side):connect(master:input():audio(2 * (index - 1) + side):name()) == 0)
	end
end

-- A plugin hears of its preset in the next cycle.
sleep(1)
assert(Session:save_state("", false, false, false, false, false) == 0)
close_session()
print("saved")
