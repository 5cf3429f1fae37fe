# A landfill for municipal waste on 20 ha.
# It lists only what differs from ../default.yaml. Distances are metres. See docs/presets.md.

about:
  title: Landfill
  sources:
    - >-
      The 1,524 m from aerodromes comes from the United States' 40 CFR 258.10(a). A landfill that near
      to a runway end for piston aircraft must show that it poses no bird hazard. For turbojets the
      distance is 3,048 m. We read the section in an unofficial copy of the eCFR.
    - Every other figure is our judgement, and no country's law. The result is a first screen, not a permit.
  not_checked:
    - the 3,048 m from runways that turbojets use
    - the United States' ban on new landfills within six miles of certain public airports
    - geology and groundwater
    - floods
    - slope
    - tracks and paths across the plot
    - ownership
    - zoning
    - anything that OpenStreetMap does not show

plot: {area: 200000, max_slope: 15}   # in per cent; it applies if the job has a terrain
people: {within: [1 km, 3 km]}
truck: {weight: 26, height: 4, width: 2.55}
max_main_road: 5000
haul: {max_ratio: 1.25}

sites:
  home:
    setback: 500
    # A building of unknown kind on such land is taken to be part of the works, and not a home.
    except_inside:
      tags: {building: "yes"}
      areas:
        landuse: [industrial, quarry, landfill]
        man_made: wastewater_plant

exclude:
  # The default rule without the coastline, which has its own rule, `sea`.
  water:
    tags:
      natural: water
      landuse: reservoir
      waterway: [river, riverbank, canal]
  sea:
    tags: {natural: coastline}
    setback: 200
  stream:
    tags: {waterway: [stream, tidal_channel]}
    except: {tunnel: ["yes", culvert, flooded]}
    setback: 100
  protected_area:
    setback: 100
  park:
    tags:
      leisure: [park, recreation_ground, golf_course, pitch, playground]
      landuse: [recreation_ground, village_green]
      tourism: camp_site
    setback: 100
  aerodrome:
    except: {disused: "yes", abandoned: "yes"}
    setback: 1524
  military:
    tags:
      landuse: military
      military: [airfield, barracks, base, danger_area, naval_base, range, training_area]
  cemetery:
    tags: {landuse: cemetery, amenity: grave_yard}
  railway:
    tags:
      railway: [rail, light_rail, narrow_gauge, subway, tram, monorail, funicular, preserved]
    except: {tunnel: "yes", disused: "yes", abandoned: "yes"}
    # A track is mapped as its middle line. This leaves room for its bed and banks.
    setback: 15
  beach:
    tags: {natural: beach}
  # A barn or a factory is no home, but the plot cannot lie on it.
  building:
    tags: {building: "*"}
    except: {building: ["no", collapsed, demolished]}
    plot_only: true
  # Land that is already in use, though it may have no building mapped.
  utility:
    tags:
      power: [plant, substation, station, sub_station, generator]
      man_made: [wastewater_plant, water_works, storage_tank]
    plot_only: true
  # Nothing may be built under a power line or over a pipeline, or close beside one.
  power_line:
    tags: {power: [line, minor_line]}
    except: {location: [underground, underwater], tunnel: "yes"}
    setback: 15
    plot_only: true
  pipeline:
    tags: {man_made: pipeline}
    setback: 15
    plot_only: true
  # Ground that cannot be built on.
  rock_or_ice:
    tags: {natural: [cliff, scree, bare_rock, glacier]}
    plot_only: true
