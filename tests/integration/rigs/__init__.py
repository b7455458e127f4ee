"""Stand-ins for what surrounds the programs: devices, servers and files."""
