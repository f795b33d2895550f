"""A small invented database in VRTOOL's form, with only the columns that are read."""

import sqlite3
from contextlib import closing

from planning.files.contents import ReadSettings
from planning.files.reading import read_rings

SCRIPT = """
CREATE TABLE DikeTrajectInfo (id, traject_name, flood_damage, p_max, traject_length, omega_overflow,
  omega_piping, a_piping, b_piping);
INSERT INTO DikeTrajectInfo VALUES (1, '90-1', 5e9, 1e-4, 9000, 0.24, 0.24, 0.9, 300);
CREATE TABLE SectionData (id, dike_traject_id, section_name, section_length, in_analysis,
  meas_start, sensitive_fraction_piping, flood_damage);
INSERT INTO SectionData VALUES (1, 1, 'east', 700, 1, 400, 0.5, NULL),
  (2, 1, 'west', 400, 1, 0, NULL, NULL), (3, 1, 'quay', 100, 0, 1100, NULL, NULL);
CREATE TABLE Mechanism (id, name);
INSERT INTO Mechanism VALUES (1, 'Overflow'), (2, 'PIPING'), (3, 'Revetment'),
  (4, 'HydraulicStructures');
CREATE TABLE MechanismPerSection (id, section_id, mechanism_id);
INSERT INTO MechanismPerSection VALUES (1, 1, 1), (2, 1, 2), (3, 1, 3), (4, 2, 1), (5, 2, 4);
CREATE TABLE AssessmentMechanismResult (id, mechanism_per_section_id, time, beta);
INSERT INTO AssessmentMechanismResult VALUES (1, 1, 0, 4.0), (2, 1, 100, 3.0), (3, 2, 0, 3.0),
  (4, 2, 50, 3.0), (5, 3, 0, 3.5), (6, 4, 0, 4.5), (7, 4, 100, 4.0), (8, 5, 0, 4.0);
CREATE TABLE MeasureType (id, name);
INSERT INTO MeasureType VALUES (1, 'Soil reinforcement'), (2, 'Vertical Piping Solution'),
  (3, 'Revetment'), (4, 'Custom');
CREATE TABLE CombinableType (id, name);
INSERT INTO CombinableType VALUES (1, 'full'), (2, 'combinable'), (3, 'partial'), (4, 'revetment');
CREATE TABLE Measure (id, name, measure_type_id, combinable_type_id, year);
INSERT INTO Measure VALUES (1, 'Grond', 1, 2, 0), (2, 'Scherm', 2, 3, 0), (3, 'Steen', 3, 4, 0),
  (4, 'Kistdam', 4, 1, 0), (5, 'Grond 2045', 1, 2, 20);
CREATE TABLE MeasurePerSection (id, section_id, measure_id);
INSERT INTO MeasurePerSection VALUES (1, 1, 1), (2, 1, 2), (3, 1, 3), (4, 1, 4), (5, 1, 5);
CREATE TABLE MeasureResult (id, measure_per_section_id);
INSERT INTO MeasureResult VALUES (1, 1), (2, 1), (3, 2), (4, 3), (5, 3), (6, 4), (7, 5);
CREATE TABLE MeasureResultParameter (id, measure_result_id, name, value);
INSERT INTO MeasureResultParameter VALUES (1, 1, 'DCREST', 0), (2, 1, 'DBERM', 0),
  (3, 2, 'DCREST', 0.5), (4, 2, 'DBERM', 10), (5, 4, 'BETA_TARGET', 5),
  (6, 4, 'TRANSITION_LEVEL', 4.25), (7, 7, 'DCREST', 0.5), (8, 7, 'DBERM', 10);
CREATE TABLE MeasureResultSection (id, measure_result_id, time, cost);
INSERT INTO MeasureResultSection VALUES (1, 1, 0, 1e5), (2, 2, 0, 3e6), (3, 2, 50, 9e9),
  (4, 3, 0, 2e6), (5, 4, 0, 1e6), (6, 5, 0, 0), (7, 6, 0, 2e7), (8, 7, 0, 3e6);
CREATE TABLE MeasureResultMechanism (id, measure_result_id, mechanism_per_section_id, time, beta);
INSERT INTO MeasureResultMechanism VALUES (1, 2, 1, 0, 5.0), (2, 2, 1, 100, 4.0), (3, 2, 2, 0, 3.5),
  (4, 2, 3, 0, 3.5), (5, 3, 2, 0, 4.0), (6, 4, 3, 0, 5.0), (7, 6, 1, 0, 6.0), (8, 6, 2, 0, 6.0);
CREATE TABLE OptimizationRun (id, name, discount_rate, optimization_type_id);
INSERT INTO OptimizationRun VALUES (1, 'Greedy', 0.025, 1), (2, 'Sections', 0.025, 2);
CREATE TABLE OptimizationSelectedMeasure (id, optimization_run_id, measure_result_id,
  investment_year);
INSERT INTO OptimizationSelectedMeasure VALUES (1, 1, 3, 0), (2, 1, 2, 17), (3, 1, 6, 0),
  (4, 1, 5, 0), (5, 2, 7, 0), (6, 2, 4, 0);
CREATE TABLE OptimizationStep (id, optimization_selected_measure_id, step_number, total_lcc,
  total_risk);
INSERT INTO OptimizationStep VALUES (1, 1, 1, 2e6, 9e7), (2, 1, 2, 4e6, 5e7), (3, 2, 2, 4e6, 5e7),
  (4, 4, 2, 4e6, 5e7), (5, 3, 3, 2e7, 4e7), (6, 5, 1, NULL, NULL), (7, 6, 1, NULL, NULL);
"""


def database(changes="", script=SCRIPT):
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.executescript(script + changes)
        return connection.serialize()


def read(changes="", **settings):
    return read_rings([("any.name", database(changes))], ReadSettings(**settings))
