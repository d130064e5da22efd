package dev.stagewise.format.html;

import dev.stagewise.format.Bytes;
import dev.stagewise.model.Prose;
import io.quarkus.qute.Engine;
import io.quarkus.qute.HtmlEscaper;
import io.quarkus.qute.ReflectionValueResolver;
import io.quarkus.qute.TemplateLocator.TemplateLocation;
import io.quarkus.qute.ValueResolver;
import io.quarkus.qute.ValueResolvers;
import io.quarkus.qute.Variant;
import java.io.Reader;
import java.io.StringReader;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The Qute templates under {@code pages/}. Every value is escaped, and {@code {n.grouped}} writes 1,234. */
public final class Templates {
    private static final Engine ENGINE = Engine.builder()
            .addDefaults()
            .addValueResolver(ValueResolvers.rawResolver())
            .addValueResolver(new ReflectionValueResolver())
            .addValueResolver(ValueResolver.builder()
                    .applyToBaseClass(Number.class)
                    .applyToName("grouped")
                    .resolveSync(context -> Prose.grouped(((Number) context.getBase()).longValue()))
                    .build())
            .addResultMapper(new HtmlEscaper(List.of(Variant.TEXT_HTML)))
            .addLocator(name -> Optional.of(new Location(name)))
            .build();

    private record Location(String name) implements TemplateLocation {
        @Override
        public Reader read() {
            return new StringReader(Bytes.resource("/pages/" + name + ".html"));
        }

        @Override
        public Optional<Variant> getVariant() {
            return Optional.of(Variant.forContentType(Variant.TEXT_HTML));
        }
    }

    private Templates() {}

    public static String render(String template, Map<String, ?> data) {
        return ENGINE.getTemplate(template).render(data);
    }
}
