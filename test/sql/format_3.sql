-- A value written by release 0.3.0, with every section, and with numbers that are no short decimals.
-- Every later release must read it: never change this file.
CREATE TEMP TABLE format_3 AS SELECT
    '4b44535003000000010000000600000006000000fbffffffffffffffff0105060101f8b3c4c32102'
    '000102a006070204f80ab009030401f201c00c07020680198b02ecc0ceb6a0a71b040001c00c0601'
    '198105574748543f000000000000000d00d3ed86c9cb92391f00b3b1ff97a0d6282d039b838cbedc'
    'dc192bf3c2ca8effb831cc0100839df581eaca412f00b3c7f5aa8f903029029094989b8faa3c5455'
    '524e40000000000000000200000001000000000000000200000000000000000000000000f07f0300'
    '0000040000000000000003000000000000000200000000000000000000000000d03f4c494e454800'
    '000000000000e61000000000000000806640040400000400000050000f0200502808240814015000'
    '0c0724042c000b10101c000e0504281b88c1bdb9b2cf97020780808080808080f8ff012814185241'
    '4e4b1800000000000000010000000400000000000000020000000500000003000000c878dbb7'
    ::kdsp_graph AS graph;
SELECT vertices, edges, directed, format FROM format_3, kdsp_graph_info(graph);
SELECT position(tag::bytea IN kdsp_graph_send(graph)) > 0 AS found
FROM format_3, unnest('{WGHT,TURN,LINE,RANK}'::text[]) tag;
-- Round the turning circle in place of the banned turn, and pay the penalty.
SELECT nodes, edges, costs FROM format_3, kdsp_routes(graph, -5, 6);
SELECT nodes, edges, costs FROM format_3, kdsp_routes(graph, 9000000000, -5);
SELECT nodes, edges, costs FROM format_3, kdsp_routes(graph, 6, 8);
SELECT nodes, edges, costs FROM format_3, kdsp_routes(graph, 0, 9000000000);
-- It has overlap weights.
SELECT count(*) FROM format_3, kdsp_exact(graph, 8, -5);
