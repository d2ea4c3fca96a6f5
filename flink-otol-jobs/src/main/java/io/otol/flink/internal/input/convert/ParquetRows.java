package io.otol.flink.internal.input.convert;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;
import org.jspecify.annotations.Nullable;

/** A Parquet file as JSON Lines, one row group at a time. */
final class ParquetRows extends ConvertedInput {
    /** A row group is held in memory. Writers aim at 128 MiB. */
    private static final long MOST_GROUP_BYTES = 1L << 30;

    private static final JsonFactory JSON = new JsonFactory();

    private final ParquetFileReader file;
    private final MessageType schema;
    private @Nullable RecordReader<Group> rows;
    private long left;

    private ParquetRows(ParquetFileReader file) {
        this.file = file;
        schema = file.getFileMetaData().getSchema();
    }

    static ConvertedInput of(Path path) throws IOException {
        ParquetFileReader file = ParquetFileReader.open(
                new LocalInputFile(path),
                ParquetReadOptions.builder(new PlainParquetConfiguration())
                        .withCodecFactory(new ParquetCodecs())
                        .build());
        try {
            for (BlockMetaData group : file.getRowGroups()) {
                if (Math.max(group.getTotalByteSize(), group.getCompressedSize()) > MOST_GROUP_BYTES) {
                    throw new IOException("a row group unpacks past the limit of 1 GiB: write it with smaller ones");
                }
                for (ColumnChunkMetaData column : group.getColumns()) {
                    ParquetCodecs.check(column.getCodec());
                }
            }
        } catch (IOException e) {
            file.close();
            throw e;
        }
        return new ParquetRows(file);
    }

    @Override
    public String description() {
        return "is Parquet, and each row is read as its JSON would be";
    }

    @Override
    byte @Nullable [] next() {
        try {
            while (rows == null || left == 0) {
                PageReadStore pages = file.readNextRowGroup();
                if (pages == null) {
                    return null;
                }
                left = pages.getRowCount();
                rows = new ColumnIOFactory()
                        .getColumnIO(schema)
                        .getRecordReader(pages, new GroupRecordConverter(schema));
            }
            left--;
            ByteArrayOutputStream line = new ByteArrayOutputStream();
            try (JsonGenerator json = JSON.createGenerator(line)) {
                ParquetValues.writeObject(rows.read(), json);
            }
            line.write('\n');
            return line.toByteArray();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
