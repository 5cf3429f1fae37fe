-- The standard asks for these triggers, which keep the index right when a GIS edits the table.
CREATE TRIGGER "rtree_{table}_geom_insert" AFTER INSERT ON "{table}" WHEN {has shape}
BEGIN {add}; END;
CREATE TRIGGER "rtree_{table}_geom_update1" AFTER UPDATE OF geom ON "{table}" WHEN OLD.fid = NEW.fid AND {has shape}
BEGIN {add}; END;
CREATE TRIGGER "rtree_{table}_geom_update2" AFTER UPDATE OF geom ON "{table}" WHEN OLD.fid = NEW.fid AND NOT {has shape}
BEGIN DELETE FROM "rtree_{table}_geom" WHERE id = OLD.fid; END;
CREATE TRIGGER "rtree_{table}_geom_update3" AFTER UPDATE ON "{table}" WHEN OLD.fid != NEW.fid AND {has shape}
BEGIN DELETE FROM "rtree_{table}_geom" WHERE id = OLD.fid; {add}; END;
CREATE TRIGGER "rtree_{table}_geom_update4" AFTER UPDATE ON "{table}" WHEN OLD.fid != NEW.fid AND NOT {has shape}
BEGIN DELETE FROM "rtree_{table}_geom" WHERE id IN (OLD.fid, NEW.fid); END;
CREATE TRIGGER "rtree_{table}_geom_delete" AFTER DELETE ON "{table}" WHEN OLD.geom NOT NULL
BEGIN DELETE FROM "rtree_{table}_geom" WHERE id = OLD.fid; END;
