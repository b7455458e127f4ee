## oximeter find

*breathctl oximeter find* [*--all*] [*--wait* _seconds_] [*--format* text|csv|json]

Lists the Bluetooth oximeters that the gateway hears, the strongest first. Most
are silent until they are on a finger, and while a phone is connected to them.
It needs the package *bluez*, switches the adapter on, and is safe while
*breathd* runs. With none in range the text format fails with advice, and the
others give an empty list. No physical oximeter has been tried.

_kind_ is *standard* for the Pulse Oximeter Service, *o2ring* for Wellue's
O2Ring, Checkme O2 and SleepU, *unsupported* for the O2Ring S, or *other*.
_signal_dbm_ is unknown for one that is connected, or if the adapter does not
measure it.

*--all*
	List every device. Some oximeters do not say what they are until they are
	connected.

*--wait* _seconds_
	How long to listen; by default 10.

## oximeter pair

*breathctl oximeter pair* _address_ [*--wait* _seconds_]

Makes that oximeter this patient's, in place of any other, and shows its first
reading. From then on *breathd* connects to it, and to no other, whenever it is
in range. Put it on the patient's own finger, since its readings go into their
record at once.

If it is not heard, nothing changes. If it is heard but gives no reading, the
exit status is 1 and it stays paired.

*--wait* _seconds_
	To hear it, and again for a reading; by default 45. With 0 it is paired
	untried, as for one that is still in the post.

## oximeter forget

*breathctl oximeter forget*

Unpairs it, and ends the notices on its battery and its wearing. What it has
measured stays. *new-patient* unpairs it too.
