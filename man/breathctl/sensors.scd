## sensors

*breathctl sensors* [*--host* _HOST_[:_PORT_]] [*--format* text|csv|json]

Lists each input channel of each IIO device, then prints the lines of
*breathd.yaml*(5) for the likeliest one: a pressure sensor, or else the ADC
input that rests near the middle of its supply. Where the readings fit several,
it says so, and takes the first input at the lowest address. With a second ADC,
comments give the lines for a flow sensor. They can be pasted at the end of a
config that names no sensor yet.

It changes nothing, and is safe while *breathd* runs. Without any device the
text format fails with advice, and the others give an empty list.

The column _device_ is the name to put in the config: the device's label, its
driver's name or its bus address, where no other device has it. Otherwise it is
its _id_, which can change from one boot to the next. _mode_ says whether the channel has a buffer
or has to be polled. _reading_ is its value now, in Pa or mV, before any gain or
offset of the config. _state_ is *ready*, *in_use* while a program captures from
it, or *unreadable*.

*--host* _HOST_[:_PORT_]
	List the devices that *iiod* serves on that machine.

*--format* text|csv|json
	How to print the list. Only *text*, the default, has the config lines.
