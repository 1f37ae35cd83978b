\echo Use "ALTER EXTENSION kdsp_postgis UPDATE TO '0.2.0'" to load this file. \quit
