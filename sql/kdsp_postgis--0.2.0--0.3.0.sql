\echo Use "ALTER EXTENSION kdsp_postgis UPDATE TO '0.3.0'" to load this file. \quit
