BEGIN TRANSACTION;
CREATE TABLE edits (
        survey TEXT NOT NULL REFERENCES surveys ON DELETE CASCADE, revision INTEGER NOT NULL,
        time REAL NOT NULL, kind TEXT NOT NULL, summary TEXT NOT NULL, body TEXT NOT NULL,
        PRIMARY KEY (survey, revision)
    );
INSERT INTO "edits" VALUES('01f774f0f4b5',1,1.79783314297493958472e+09,'files','Read 4 files, skipped 1, 1 to ask about','{"files": [{"name": "a.edi", "sha256": "5ff86b128033c0ed6eda49f32e4e613ee7e8de3e2b4f9357fc8d91004275a1e7", "problem": null, "companions": {}}, {"name": "t.tem", "sha256": "5b2d35e16ca0973d7c055c359adc645e15fe3d45bf10567d7db32e2f2740f8b8", "problem": null, "companions": {}}, {"name": "line.xg", "sha256": "da7c2ca6168b4344141a8340c89ef8e1bcb212e024f59970968a05b5db98a52a", "problem": "it has no header to say which columns are the position and the value", "companions": {}, "is_question": true}, {"name": "f.dat", "sha256": "64016298bdf2b0a512295bf51fce2a75a00898fee67b571d920b1d89bf78e907", "problem": null, "companions": {".dfn": "83f76f6bb1a43e2975507f0ebc8ab26a3abaa124197fd466694302336b7c02b1"}}, {"name": "f.dfn", "sha256": "83f76f6bb1a43e2975507f0ebc8ab26a3abaa124197fd466694302336b7c02b1", "problem": null, "companions": {}, "describes": "f.dat"}, {"name": "cut.edi", "sha256": "f234cd073d728da4b713a77d09ec3130b3a3d33edae6843cf76b70339418b967", "problem": "block >ZXXI ends after 0 of 3 values", "companions": {}, "is_question": false}]}');
INSERT INTO "edits" VALUES('01f774f0f4b5',2,1.79783314297744107245e+09,'options','Settings of line.xg changed','{"file": "1-2", "options": {"columns": [["distance_km", "1"], ["value", "2"]], "system": "", "grid_unit": "", "value_unit": "nT", "interstation": false, "only_these_columns": false}}');
INSERT INTO "edits" VALUES('01f774f0f4b5',3,1.79783314297949910164e+09,'details','Ramp of T1 given','{"sounding": "T1", "position": {"lat": 38.5, "lon": -118.0}, "ramp_s": 2e-05}');
INSERT INTO "edits" VALUES('01f774f0f4b5',4,1.79783314298158073425e+09,'pair','A1 paired with T1','{"station": "A1", "sounding": "T1", "automatic": false}');
INSERT INTO "edits" VALUES('01f774f0f4b5',5,1.79783314298364543912e+09,'band','Overlap band of A1 set to 0.01–0.1 s','{"station": "A1", "band": [0.01, 0.1]}');
INSERT INTO "edits" VALUES('01f774f0f4b5',6,1.79783314298572111135e+09,'shifts','Static shift of A1 set from TEM','{"method": "TEM", "stations": {"A1": {"azimuth_deg": 0.0, "xy": 4.0, "yx": 9.0}}}');
INSERT INTO "edits" VALUES('01f774f0f4b5',7,1.79783314298791146272e+09,'shifts','Static shift of A1 set by hand','{"method": "hand", "stations": {"A1": {"azimuth_deg": 0.0, "xy": 2.0}}}');
INSERT INTO "edits" VALUES('01f774f0f4b5',8,1.79783314299341034892e+09,'undo','Undo: Static shift of A1 set by hand','{"target": 7}');
CREATE TABLE links (
        id TEXT PRIMARY KEY, survey TEXT NOT NULL REFERENCES surveys ON DELETE CASCADE,
        token_sha256 TEXT NOT NULL, can_edit INTEGER NOT NULL, pinned INTEGER, created REAL NOT NULL, revoked REAL
    );
INSERT INTO "links" VALUES('c9d6be90714d','01f774f0f4b5','9a10bda8d391e4f2c524e6e7c1243a36fe819209f5d45926f192f93f6e6e21e9',0,6,1.79783314299525904655e+09,NULL);
CREATE TABLE surveys (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, synthetic_earth TEXT NOT NULL, created REAL NOT NULL, deleted REAL
    );
INSERT INTO "surveys" VALUES('01f774f0f4b5','Format 1','',1.79783314295331978797e+09,NULL);
COMMIT;
PRAGMA user_version = 1;
