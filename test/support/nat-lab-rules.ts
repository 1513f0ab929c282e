/** The nftables rules of the lab's routers. `wan` faces the internet. */
const translations = {
  // Linux keeps the source port when it is free, whatever the destination, and lets in only replies.
  restricted: () => ({ outward: 'masquerade', inward: '' }),
  // The same mapping, but once a port has sent, anybody may send to it.
  open: (device) => ({
    outward: 'meta l4proto udp update @mapped { udp sport }\n oifname "wan" masquerade',
    inward: `iifname "wan" udp dport @mapped dnat to ${device}`,
  }),
  // A random port for each destination.
  symmetric: () => ({ outward: 'masquerade fully-random', inward: '' }),
};

export function routerRules(kind, device) {
  const { outward, inward } = translations[kind](device);
  return `table ip router {
    set mapped { type inet_service; flags dynamic, timeout; timeout 2m; }
    chain faults { type filter hook forward priority -10; }
    chain lose { meta l4proto udp counter; drop; }
    chain inward { type nat hook prerouting priority dstnat; ${inward}
    }
    chain outward { type nat hook postrouting priority srcnat; oifname "wan" ${outward}
    }
    chain passing {
      type filter hook forward priority filter
      iifname "wan" ct state new ct status & dnat == 0 drop
    }
    # Were a peer's early probe accepted by the router itself, it would take the port that the punch needs.
    chain own { type filter hook input priority filter; iifname "wan" ct state new drop; }
  }`;
}
