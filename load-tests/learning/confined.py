"""Import this before any peer: it refuses to go on where they could reach a network."""

import socket
import sys

if [name for _, name in socket.if_nameindex()] != ["lo"]:
    sys.exit("There is a network besides loopback. Use `npm run bench:learning` or `npm run vectors:learning`.")
