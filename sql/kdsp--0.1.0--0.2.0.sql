\echo Use "ALTER EXTENSION kdsp UPDATE TO '0.2.0'" to load this file. \quit
