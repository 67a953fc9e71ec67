"""Speed and memory, measured beside their targets. The tests time nothing."""
