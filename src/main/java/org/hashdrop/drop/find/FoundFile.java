package org.hashdrop.drop.find;

import java.util.List;
import org.hashdrop.content.Internal;
import org.hashdrop.drop.folder.FileState;

/**
 * A file that is due to be picked up. {@code origin} is where it was dropped. {@code path} is where
 * it is now, which differs if an earlier attempt left it in .hashdrop/.
 */
@Internal
public record FoundFile(
    String path, String origin, FileState state, WaitingFile waiting, List<Marker> markers) {}
