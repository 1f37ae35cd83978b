// Prints the routes of a trip with every option bound, then with every option NULL.

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.Arrays;

public class Routes {
    // The arguments: URL, SQL, start, end, stop, stop, edge to avoid.
    public static void main(String[] args) throws SQLException {
        try (Connection db = DriverManager.getConnection(args[0]);
             PreparedStatement query = db.prepareStatement(args[1])) {
            query.setString(1, args[2]);
            query.setString(2, args[3]);
            query.setInt(3, 2);
            query.setDouble(4, 0.8);
            query.setString(5, "ssvp_dml");
            query.setArray(6, db.createArrayOf("text", new String[] {args[4], args[5]}));
            query.setArray(7, db.createArrayOf("bigint", new Long[] {Long.valueOf(args[6])}));
            query.setBoolean(8, true);
            query.setString(9, "5 seconds");
            print(query);

            int[] types = {Types.INTEGER, Types.DOUBLE, Types.VARCHAR, Types.ARRAY, Types.ARRAY,
                           Types.BOOLEAN, Types.VARCHAR};
            for (int i = 0; i < types.length; i++) {
                query.setNull(3 + i, types[i]);
            }
            print(query);
        }
    }

    static void print(PreparedStatement query) throws SQLException {
        try (ResultSet rows = query.executeQuery()) {
            while (rows.next()) {
                String edges = Arrays.toString((Long[]) rows.getArray("edges").getArray());
                System.out.println("[" + rows.getDouble("cost") + ", " + edges + ", "
                                   + rows.getString("line") + "]");
            }
        }
    }
}
