const BOARD = String.raw`HKEY_LOCAL_MACHINE\System\CurrentControlSet\Enum\USB\VID_303A&PID_1001\F412FA000001`;

/** Makes COM12 of the far end's pty, and describes it as Windows describes a USB board. */
export const REGISTRY = String.raw`REGEDIT4

[HKEY_LOCAL_MACHINE\Software\Wine\Ports]
"COM12"="/dev/ttyFar"

[${BOARD}]
"ClassGUID"="{4D36E978-E325-11CE-BFC1-08002BE10318}"
"FriendlyName"="USB Serial Device (COM12)"
"Mfg"="Espressif"
"Service"="usbser"

[${BOARD}\Device Parameters]
"PortName"="COM12"
`;
