BEGIN TRANSACTION;
CREATE TABLE edits (
        survey TEXT NOT NULL REFERENCES surveys ON DELETE CASCADE, revision INTEGER NOT NULL,
        time REAL NOT NULL, kind TEXT NOT NULL, summary TEXT NOT NULL, body TEXT NOT NULL,
        PRIMARY KEY (survey, revision)
    );
INSERT INTO "edits" VALUES('944470cbc3d3',1,1.79784390721026039123e+09,'files','Read 5 files','{"files": [{"name": "A1.edi", "sha256": "890513da686e967bd2fc1e0e16bb66c51db7ea83543098703a5972789e3affc9", "problem": null, "companions": {}}, {"name": "A2.edi", "sha256": "56637cfbff788d658c95817b6319d7137e19cef5ddb46cd6d74af43d58158124", "problem": null, "companions": {}}, {"name": "A3.edi", "sha256": "a26b7f2ea4d4199f3609152773ed2bc0b95d704c3fe26d3c06bc3dc22ee1ccaa", "problem": null, "companions": {}}, {"name": "A4.edi", "sha256": "d90009004d5016cce04408c8b79c20a53e2651afccb6808c9df753c624788a62", "problem": null, "companions": {}}, {"name": "A5.edi", "sha256": "d740edc639ef6d18156c9c48248adcbe1817d804262e3bdde20369dde91e3ac2", "problem": null, "companions": {}}]}');
INSERT INTO "edits" VALUES('944470cbc3d3',2,1.79784390721569204332e+09,'fixes','Reverse Ex at A1','{"stations": {"A1": ["ex"]}}');
INSERT INTO "edits" VALUES('944470cbc3d3',3,1.79784390721995139127e+09,'masks','Masked xy of A2 between 10 and 100 s','{"hides": true, "stations": {"A2": [["xy", 10, 100]]}, "basis": {}}');
INSERT INTO "edits" VALUES('944470cbc3d3',4,1.79784390722466182709e+09,'masks','Restored xy of A2 at 100 s','{"hides": false, "stations": {"A2": [["xy", 100, 100]]}, "basis": {}}');
INSERT INTO "edits" VALUES('944470cbc3d3',5,1.79784390722939872741e+09,'declination','Declination of the survey set to 5°','{"stations": null, "declination_deg": 5.0}');
INSERT INTO "edits" VALUES('944470cbc3d3',6,1.79784390723401784903e+09,'declination','Declination of A1 set to 7°','{"stations": ["A1"], "declination_deg": 7.0}');
INSERT INTO "edits" VALUES('944470cbc3d3',7,1.79784390723875308034e+09,'setup','Azimuth of x at A1 set to 10°','{"stations": {"A1": {"azimuth_deg": 10.0}}}');
INSERT INTO "edits" VALUES('944470cbc3d3',8,1.7978439072439231873e+09,'setup','Position of A1 given','{"stations": {"A1": {"position": {"easting_m": 900.0, "northing_m": 0.0}}}}');
INSERT INTO "edits" VALUES('944470cbc3d3',9,1.7978439072490353584e+09,'marks','A1 marked redo','{"entries": {"A1": "redo"}}');
INSERT INTO "edits" VALUES('944470cbc3d3',10,1.79784390725444817539e+09,'notes','Note on A1: cows','{"entries": {"A1": "cows"}}');
INSERT INTO "edits" VALUES('944470cbc3d3',11,1.79784390725870776178e+09,'exclusions','A1 excluded','{"entries": {"A1": true}}');
INSERT INTO "edits" VALUES('944470cbc3d3',12,1.7978439072624440193e+09,'thresholds','Threshold spike_percent set to 50','{"entries": {"spike_percent": 50.0}}');
INSERT INTO "edits" VALUES('944470cbc3d3',13,1.79784390726599454884e+09,'distortions','Smith decomposition applied to A3','{"stations": {"A3": {"strike_deg": 5.0, "twist_deg": 0.0, "shear_deg": 0.0, "method": "Smith", "floor_percent": 1.0}}, "basis": {"A3": {"fixes": [], "azimuth_deg": null, "declination_deg": 5.0, "distortion": null}}}');
INSERT INTO "edits" VALUES('944470cbc3d3',14,1.79784390727132344241e+09,'shifts','Static shift of A3 set from Faraday','{"method": "Faraday", "stations": {"A3": {"azimuth_deg": 5.0, "xy": 4.0}}, "basis": {"A3": {"fixes": [], "azimuth_deg": null, "declination_deg": 5.0, "distortion": {"strike_deg": 5.0, "twist_deg": 0.0, "shear_deg": 0.0, "method": "Smith", "floor_percent": 1.0}}}}');
INSERT INTO "edits" VALUES('944470cbc3d3',15,1.79784390727941393857e+09,'profiles','Profile Line 1 renamed Road','{"entries": {"Road": {"start": {"easting_m": 2000.0, "northing_m": 0.0}, "end": {"easting_m": 5000.0, "northing_m": 0.0}, "half_width_m": 350.0, "added": [], "dropped": ["A5"], "is_deleted": false}}}');
INSERT INTO "edits" VALUES('944470cbc3d3',16,1797843907.28426,'runs','2D inversion started. Run 1: TM, free shifts, Road','{"entries": {"e90651aaa926": {"name": "Run 1: TM, free shifts, Road", "revision": 15, "keys": ["A2", "A3", "A4"], "settings": {"strike_deg": 5.0, "modes": ["tm"], "band": [1.0, 100.0], "free_shifts": true, "mesh": "coarse", "tuning": {"te_rho_floor": 10.0, "te_phase_floor": 1.43, "tm_rho_floor": 5.0, "tm_phase_floor": 1.43, "tipper_floor": 0.03, "periods_a_decade": 4.0, "start": 0.0, "horizontal": 1.0, "target": 1.0, "tau": 0.0, "iterations": 2}}}}}');
CREATE TABLE links (
        id TEXT PRIMARY KEY, survey TEXT NOT NULL REFERENCES surveys ON DELETE CASCADE,
        token_sha256 TEXT NOT NULL, can_edit INTEGER NOT NULL, pinned INTEGER, created REAL NOT NULL, revoked REAL
    );
CREATE TABLE surveys (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, synthetic_earth TEXT NOT NULL, created REAL NOT NULL, deleted REAL
    );
INSERT INTO "surveys" VALUES('944470cbc3d3','Edits','',1.7978439071866641045e+09,NULL);
COMMIT;
PRAGMA user_version = 1;
