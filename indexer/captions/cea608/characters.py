"""The character sets of CEA-608."""

BASIC = {code: chr(code) for code in range(0x20, 0x7F)} | dict(
    zip(b"*\\^_`{|}~\x7f", "áéíóúç÷Ññ█", strict=True)
)
# Sent as 0x11 and a byte from 0x30.
SPECIAL = "®°½¿™¢£♪à èâêîôû"
# By their first byte; the second counts from 0x20. Each replaces the plain character that was sent before it.
EXTENDED = {
    0x12: "ÁÉÓÚÜü‘¡*'—©℠•“”ÀÂÇÈÊËëÎÏïÔÙùÛ«»",
    0x13: "ÃãÍÌìÒòÕõ{}\\^_|~ÄäÖöß¥¤│ÅåØø┌┐└┘",
}
