"""Names that municipalities have had, or go by. Each pair finds either name from the other."""

RENAMED: dict[str, tuple[tuple[str, str], ...]] = {
    "BA": (
        ("Governador Lomanto Júnior", "Barro Preto"),
        ("Livramento do Brumado", "Livramento de Nossa Senhora"),
        ("Camacã", "Camacan"),
    ),
    "CE": (("Itapagé", "Itapajé"),),
    "GO": (("Bom Jesus", "Bom Jesus de Goiás"), ("Valparaíso", "Valparaíso de Goiás")),
    "MA": (("Luís Domingues do Maranhão", "Luís Domingues"),),
    "MG": (
        ("Brasópolis", "Brazópolis"),
        ("Itabirinha de Mantena", "Itabirinha"),
        ("Piuí", "Piumhi"),
    ),
    "MS": (("Bataiporã", "Batayporã"),),
    "MT": (("Poxoréo", "Poxoréu"),),
    "PA": (("Santa Isabel do Pará", "Santa Izabel do Pará"),),
    "PB": (
        ("Santarém", "Joca Claudino"),
        ("Campo de Santana", "Tacima"),
        ("Seridó", "São Vicente do Seridó"),
        ("São Domingos de Pombal", "São Domingos"),
        ("São Bento de Pombal", "São Bentinho"),
    ),
    "PE": (("Itamaracá", "Ilha de Itamaracá"), ("Cabo", "Cabo de Santo Agostinho"), ("Iguaraci", "Iguaracy")),
    "PR": (("Vila Alta", "Alto Paraíso"),),
    "RJ": (("Parati", "Paraty"), ("Búzios", "Armação dos Búzios"), ("Campos", "Campos dos Goytacazes")),
    "RN": (
        ("Boa Saúde", "Januário Cicco"),
        ("Augusto Severo", "Campo Grande"),
        ("Presidente Juscelino", "Serra Caiada"),
        ("São Miguel de Touros", "São Miguel do Gostoso"),
        ("Açu", "Assú"),
        ("Arês", "Arez"),
    ),
    "RO": (("Nova do Mamoré", "Nova Mamoré"), ("Jamari", "Itapuã do Oeste")),
    "RR": (("São Luiz", "São Luiz do Anauá"),),
    "SC": (("Piçarras", "Balneário Piçarras"),),
    "SP": (
        ("Embu", "Embu das Artes"),
        ("Moji Mirim", "Mogi Mirim"),
        ("Moji das Cruzes", "Mogi das Cruzes"),
        ("Ipauçu", "Ipaussu"),
        ("Florínia", "Florínea"),
    ),
    "TO": (
        ("Fortaleza do Tabocão", "Tabocão"),
        ("São Valério da Natividade", "São Valério"),
        ("Mosquito", "Palmeiras do Tocantins"),
    ),
}
