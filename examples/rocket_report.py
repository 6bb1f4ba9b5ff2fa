"""From a rocket design to a report for the safety review, and the thinnest fin that would do."""

from pathlib import Path

import aeroelastic

design = aeroelastic.load(Path(__file__).with_name("rocket.ork"))

flight = design.flight()
print(flight)
flight.write_report("rocket_report.html")
flight.plot().savefig("rocket_flight.png")

# The file says only "Aluminum". Naming the alloy leaves one construction to solve in place of two.
sized = design.with_values({"structure.material": "aluminium 6061-T6", "size.sensitivities": False}).size()
print(f"Least thickness {sized.thickness * 1e3:.2f} mm; to pass, {sized.thickness_to_pass * 1e3:.2f} mm.")
