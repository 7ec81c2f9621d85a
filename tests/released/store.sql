BEGIN TRANSACTION;
CREATE TABLE versions (
        kind TEXT NOT NULL,
        id TEXT NOT NULL,
        version INTEGER NOT NULL,
        name TEXT NOT NULL,
        deleted INTEGER NOT NULL,
        saved_utc TEXT NOT NULL DEFAULT (datetime('now')),
        body TEXT NOT NULL,
        PRIMARY KEY (kind, id, version)
    );
INSERT INTO "versions" VALUES('ship','ship-a7c0c859',1,'Twin-skeg LNG carrier',0,'2026-12-21 05:00:01','format = 1
name = "Twin-skeg LNG carrier"
type = "lng-carrier"
deadweight_t = 79050
service_speed_kn = 19.5

[hull]
length_pp_m = 288
beam_m = 46.4
draught_m = 11.5
block_coefficient = 0.76

[propeller]
pitch = "fixed"
count = 2
diameter_m = 8.3
speed_rpm = 72

[main_engine]
count = 2
power_kw = 12590
speed_rpm = 72

[gensets]
count = 4
power_kw = 3400

[calibration]
resistance_factor = 1.1446
speed_exponent = -0.3255
draught_exponent = 0.1618
weather_factor = 1.1964
weather_exponent = 0.4864
fouling_pct_year = 6.115
sfc_factor = 1.0522
rpm_factor = 1.0
low_speed_kn = 11.92
high_speed_kn = 16.78
draught_m = 10.44
date = "2025-10-27"
error_pct = 4.3785
sea_margin_pct = 4.6964
mode = "constant pitch with gensets"

[sources]
calibrated = [
    "calibration.resistance_factor",
    "calibration.speed_exponent",
    "calibration.draught_exponent",
    "calibration.weather_factor",
    "calibration.weather_exponent",
    "calibration.fouling_pct_year",
    "calibration.sfc_factor",
    "calibration.rpm_factor",
    "calibration.low_speed_kn",
    "calibration.high_speed_kn",
    "calibration.draught_m",
    "calibration.date",
    "calibration.error_pct",
    "calibration.sea_margin_pct",
    "calibration.mode",
    "loads.electric_kw",
]

[loads]
electric_kw = 427.9
');
INSERT INTO "versions" VALUES('ship','ship-2d2c7e52',1,'Large container ship',0,'2026-12-21 05:00:08','format = 1
name = "Large container ship"
type = "container-ship"
deadweight_t = 131750
service_speed_kn = 24

[hull]
length_pp_m = 350
beam_m = 51.2
draught_m = 14
block_coefficient = 0.67

[propeller]
pitch = "fixed"
count = 1
diameter_m = 9.0
speed_rpm = 102

[main_engine]
count = 1
power_kw = 72240
speed_rpm = 102

[gensets]
count = 4
power_kw = 3500

[shaft_generator]
fitted = true

[converter]
fitted = true

[calibration]
resistance_factor = 1.1443
speed_exponent = -0.3286
draught_exponent = 0.1579
weather_factor = 1.1948
weather_exponent = 0.4848
fouling_pct_year = 6.1947
sfc_factor = 1.0561
rpm_factor = 1.0
low_speed_kn = 14.68
high_speed_kn = 20.65
draught_m = 12.57
date = "2025-10-27"
error_pct = 4.3772
sea_margin_pct = 4.2852
mode = "constant pitch with generator and converter"

[sources]
calibrated = [
    "calibration.resistance_factor",
    "calibration.speed_exponent",
    "calibration.draught_exponent",
    "calibration.weather_factor",
    "calibration.weather_exponent",
    "calibration.fouling_pct_year",
    "calibration.sfc_factor",
    "calibration.rpm_factor",
    "calibration.low_speed_kn",
    "calibration.high_speed_kn",
    "calibration.draught_m",
    "calibration.date",
    "calibration.error_pct",
    "calibration.sea_margin_pct",
    "calibration.mode",
]
');
INSERT INTO "versions" VALUES('ship','ship-03e17a64',1,'Edited bulker',0,'2026-12-24 14:29:51','format = 1
name = "Edited bulker"
type = "bulk-carrier"
deadweight_t = 44579
service_speed_kn = 14

[hull]
length_pp_m = 182
beam_m = 32.26
draught_m = 10.75
block_coefficient = 0.808

[propeller]
pitch = "fixed"
diameter_m = 6.35
speed_rpm = 118

[main_engine]
power_kw = 8203
speed_rpm = 118

[gensets]
count = 3
power_kw = 490
');
INSERT INTO "versions" VALUES('ship','ship-03e17a64',2,'Edited bulker',0,'2026-12-24 14:29:51','format = 1
name = "Edited bulker"
type = "bulk-carrier"
deadweight_t = 44079
service_speed_kn = 14

[hull]
length_pp_m = 182
beam_m = 32.26
draught_m = 10.75
block_coefficient = 0.808

[propeller]
pitch = "fixed"
diameter_m = 6.35
speed_rpm = 118

[main_engine]
power_kw = 8203
speed_rpm = 118

[gensets]
count = 3
power_kw = 490
');
INSERT INTO "versions" VALUES('ship','ship-7f72e782',1,'Deleted bulker',0,'2026-12-24 14:29:51','format = 1
name = "Deleted bulker"
type = "bulk-carrier"
deadweight_t = 44579
service_speed_kn = 14

[hull]
length_pp_m = 182
beam_m = 32.26
draught_m = 10.75
block_coefficient = 0.808

[propeller]
pitch = "fixed"
diameter_m = 6.35
speed_rpm = 118

[main_engine]
power_kw = 8203
speed_rpm = 118

[gensets]
count = 3
power_kw = 490
');
INSERT INTO "versions" VALUES('ship','ship-7f72e782',2,'Deleted bulker',1,'2026-12-24 14:29:51','format = 1
name = "Deleted bulker"
type = "bulk-carrier"
deadweight_t = 44579
service_speed_kn = 14

[hull]
length_pp_m = 182
beam_m = 32.26
draught_m = 10.75
block_coefficient = 0.808

[propeller]
pitch = "fixed"
diameter_m = 6.35
speed_rpm = 118

[main_engine]
power_kw = 8203
speed_rpm = 118

[gensets]
count = 3
power_kw = 490
');
INSERT INTO "versions" VALUES('voyage','voyage-c06ba89e',1,'Saved: Made-up example',0,'2026-12-24 14:29:51','leg,speed_kn,distance_nm,hours,beaufort,weather_angle_deg,current_kn,eca,max_speed_kn
Loading,0,,12,,,,yes,
Fairway,7,30,,,,,yes,7
Coast,10,180,,4,45,-0.5,yes,
Open sea,10,420,,5,40,0.5,,
Approach,7,20,,,,,,7
');
INSERT INTO "versions" VALUES('voyage','voyage-c6351867',1,'Saved: Published voyage I',0,'2026-12-24 14:29:51','leg,speed_kn,hours,sea_margin_pct,control,generation,main_fuel,aux_fuel
A,13.9,4.27,5,constant-pitch,pto,HFO-2020,MDF
B,12,5.26,30,constant-pitch,pto,HFO-2020,MDF
C,13.66,38.62,15,constant-pitch,pto,HFO-2020,MDF
');
INSERT INTO "versions" VALUES('mapping','6b4bfd6cb0df1da2fdac477c',1,'',0,'2026-12-24 14:30:04','{"columns": {"Dato": "time", "Kolonne A": "distance:nm", "Kolonne B": "main_fuel:t:HFO"}, "date_order": "day-first"}');
COMMIT;
PRAGMA user_version = 1;
